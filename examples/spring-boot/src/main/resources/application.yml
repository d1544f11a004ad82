holdfast:
  default.max-size: 500
  cache:
    books:
      max-size: 10000
      expire-after-write: 10m

server.address: 127.0.0.1
management.endpoints.web.exposure.include: caches,metrics
