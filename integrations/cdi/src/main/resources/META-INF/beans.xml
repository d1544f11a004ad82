<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="https://jakarta.ee/xml/ns/jakartaee" version="4.0" bean-discovery-mode="annotated">
  <scan>
    <exclude name="dev.holdfast.cdi.internal.optional.*"/>
  </scan>
</beans>
