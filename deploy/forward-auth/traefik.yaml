# Traefik asks Doorward about every request. This is dynamic configuration, for the file provider.
# In doorward.toml: forward_auth.proxy = "traefik".
http:
  routers:
    # Sign-in, the key set and MCP discovery. Never let clients reach /auth/check: its answer holds
    # the service key.
    doorward:
      rule: (PathPrefix(`/auth/`) && !PathPrefix(`/auth/check`)) || PathPrefix(`/.well-known/oauth-protected-resource`)
      priority: 2
      service: doorward
    backend:
      rule: PathPrefix(`/`)
      priority: 1
      middlewares: [doorward]
      service: backend

  middlewares:
    doorward:
      forwardAuth:
        address: http://127.0.0.1:8080/auth/check
        # With true, a client could name another request in X-Forwarded-Uri.
        trustForwardHeader: false
        preserveLocationHeader: true
        # After the request id come four that are what is left of the request without its credential.
        # The rest are only removed: a client could claim any address in them.
        authResponseHeaders:
          - X-Request-Id
          - Authorization
          - X-Api-Key
          - Cookie
          - Sec-Websocket-Protocol
          - Forwarded
          - X-Real-IP
          - X-Client-IP
          - Client-IP
          - True-Client-IP
          - CF-Connecting-IP
        # The identity headers. A pattern also removes look-alikes, such as X_User_Id.
        authResponseHeadersRegex: (?i)^x.(user.(id|email|role)|tenant.id|api.key.id|auth.(scopes|provider|token)|service.key)$

  services:
    doorward:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:8080
    backend:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:3000
