<%-- A second application, which lists the cache MBeans of the whole server. --%>
<%@ page contentType="text/plain" session="false" trimDirectiveWhitespaces="true" %>
<%= java.lang.management.ManagementFactory.getPlatformMBeanServer()
    .queryNames(new javax.management.ObjectName("javax.cache:*"), null) %>
