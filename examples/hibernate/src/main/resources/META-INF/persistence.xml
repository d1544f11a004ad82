<?xml version="1.0" encoding="UTF-8"?>
<persistence xmlns="https://jakarta.ee/xml/ns/persistence" version="3.2">
  <persistence-unit name="shop">
    <class>dev.holdfast.examples.hibernate.Author</class>
    <class>dev.holdfast.examples.hibernate.Book</class>
    <class>dev.holdfast.examples.hibernate.Genre</class>
    <properties>
      <property name="hibernate.cache.region.factory_class" value="jcache"/>
      <property name="hibernate.cache.use_query_cache" value="true"/>
      <!-- Hibernate makes each region, and holdfast.properties bounds it. -->
      <property name="hibernate.javax.cache.missing_cache_strategy" value="create"/>

      <property name="hibernate.generate_statistics" value="true"/>
      <property name="jakarta.persistence.schema-generation.database.action" value="create"/>
    </properties>
  </persistence-unit>
</persistence>
