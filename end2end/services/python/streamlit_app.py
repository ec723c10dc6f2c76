"""A Streamlit page. All that it shows travels over Streamlit's WebSocket."""

import streamlit as st

if st.button("Greet"):
    st.text(f"Hello, {st.context.headers['x-user-id']}")
