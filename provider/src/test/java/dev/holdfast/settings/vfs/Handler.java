package dev.holdfast.settings.vfs;

import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;

/** Opens local files under a scheme that the JDK does not know, as a container's handler does. */
public class Handler extends URLStreamHandler {
  @Override
  protected URLConnection openConnection(URL url) throws IOException {
    return URI.create("file:" + url.getPath()).toURL().openConnection();
  }
}
