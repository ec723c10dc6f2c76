# Envoy asks Doorward about every request. In doorward.toml: forward_auth.proxy = "envoy".
static_resources:
  listeners:
    - address:
        socket_address: { address: 127.0.0.1, port_value: 8000 }
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: ingress
                # Appends the client's address to X-Forwarded-For.
                use_remote_address: true
                upgrade_configs:
                  - upgrade_type: websocket
                route_config:
                  virtual_hosts:
                    - name: all
                      domains: ["*"]
                      routes:
                        # Never let clients reach this: its answer holds the service key.
                        - match: { prefix: /auth/check }
                          direct_response: { status: 404 }
                          typed_per_filter_config: &unchecked
                            envoy.filters.http.ext_authz:
                              "@type": type.googleapis.com/envoy.config.route.v3.FilterConfig
                              disabled: true
                            envoy.filters.http.lua:
                              "@type": type.googleapis.com/envoy.config.route.v3.FilterConfig
                              disabled: true
                        # Sign-in, the key set and MCP discovery.
                        - match: { prefix: /auth/ }
                          route: { cluster: doorward }
                          typed_per_filter_config: *unchecked
                        - match: { prefix: /.well-known/oauth-protected-resource }
                          route: { cluster: doorward }
                          typed_per_filter_config: *unchecked
                        # No time limits, for streams. gRPC needs HTTP/2 all the way to the backend.
                        - match: { prefix: /, grpc: {} }
                          route: { cluster: grpc_backend, timeout: 0s }
                          # A client could claim any address in these.
                          request_headers_to_remove: &address_headers
                            - forwarded
                            - x-real-ip
                            - x-client-ip
                            - client-ip
                            - true-client-ip
                            - cf-connecting-ip
                        - match: { prefix: / }
                          route: { cluster: backend, timeout: 0s }
                          request_headers_to_remove: *address_headers
                http_filters:
                  - name: envoy.filters.http.ext_authz
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      status_on_error: { code: ServiceUnavailable }
                      # Doorward must see every header, to name those that Envoy has to remove.
                      allowed_headers:
                        patterns:
                          - safe_regex: { regex: "[^:].*" }
                      disallowed_headers:
                        patterns:
                          - exact: connection
                          - exact: content-length
                          - exact: expect
                          - exact: transfer-encoding
                          - exact: upgrade
                      http_service:
                        server_uri: { uri: http://doorward, cluster: doorward, timeout: 10s }
                        path_prefix: /auth/check
                        authorization_response:
                          allowed_upstream_headers:
                            patterns:
                              - prefix: x-user-
                              - prefix: x-auth-
                              - exact: x-tenant-id
                              - exact: x-api-key-id
                              - exact: x-service-key
                              - exact: x-request-id
                              # What is left of these without the credential.
                              - exact: cookie
                              - exact: sec-websocket-protocol
                  # Doorward sets x-auth-uri if the query held a credential.
                  - name: envoy.filters.http.lua
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                      default_source_code:
                        inline_string: |
                          function envoy_on_request(request)
                            local headers = request:headers()
                            local uri = headers:get("x-auth-uri")
                            if uri then
                              headers:replace(":path", uri)
                              headers:remove("x-auth-uri")
                            end
                          end
                          function envoy_on_response() end
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
  clusters:
    - name: doorward
      load_assignment:
        cluster_name: doorward
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: { address: 127.0.0.1, port_value: 8080 }
    - name: backend
      load_assignment:
        cluster_name: backend
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: { address: 127.0.0.1, port_value: 3000 }
    - name: grpc_backend
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config: { http2_protocol_options: {} }
      load_assignment:
        cluster_name: grpc_backend
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: { address: 127.0.0.1, port_value: 3000 }
