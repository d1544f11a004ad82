size: 30
holdfast:
  default:
    maxSize: 10
  cache:
    com.shop.Book:
      max-size: 20
    "[com.shop.*]":
      max-size: ${size}
    Reviews:
      max-size: ${unset:40}
    top-ten:
      max-size: 50
---
spring.config.activate.on-profile: large
holdfast.cache:
  "[com.shop.Book]":
    max-size: 200
