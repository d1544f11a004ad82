package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.HoldfastConfiguration;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XmlTest {
  private static final String CACHE = "<cache alias='caf\u00e9'><heap>5</heap></cache>";

  @RegisterExtension final Rig rig = new Rig();

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16BE, false",
    "UTF-16BE, true",
    "UTF-16LE, false",
    "UTF-16LE, true",
    "UTF-32BE, false",
    "UTF-32BE, true",
    "UTF-32LE, false",
    "UTF-32LE, true",
    "ISO-8859-1, false",
    "windows-1252, false",
    "GBK, false",
    "IBM037, false"
  })
  void anyEncodingIsRead(String encoding, boolean hasMark) {
    String text =
        (hasMark ? "\uFEFF" : "")
            + "<?xml version='1.0' encoding='"
            + encoding
            + "'?>"
            + Rig.config(CACHE);
    assertThat(
        rig.holdfast(rig.write("any.name", text.getBytes(Charset.forName(encoding))))
            .getCacheNames(),
        contains("caf\u00e9"));
  }

  @Test
  void aWrongEncodingIsNamedAsTheCause() {
    assertThat(
        rig.refusal(rig.write("e.xml", Rig.config(CACHE).getBytes(Charset.forName("ISO-8859-1")))),
        containsString("encoding"));
  }

  @Test
  void prefixesCommentsAndOwnEntitiesAreRead() {
    Path file =
        rig.write(
            "e.xml",
            """
            <!DOCTYPE e:config [<!ENTITY most "1">]>
            <e:config xmlns:e='http://www.ehcache.org/v3' xmlns:j='http://www.ehcache.org/v3/jsr107'>
              <e:cache alias='c'><e:heap>&most;<!-- and -->2<![CDATA[3]]></e:heap><j:mbeans enable-statistics='false'/></e:cache>
            </e:config>
            """);
    HoldfastConfiguration<?, ?> shown = Rig.configurationOf(rig.holdfast(file).getCache("c"));
    assertThat(List.of(shown.getMaxSize(), shown.isStatisticsEnabled()), contains(123L, false));
  }

  @Test
  @Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void nothingIsFetched() throws IOException {
    ServerSocketChannel server =
        rig.own(ServerSocketChannel.open())
            .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    server.configureBlocking(false);
    String url = "http://127.0.0.1:" + server.socket().getLocalPort() + "/x";
    String schema =
        "<config xmlns:s='http://www.w3.org/2001/XMLSchema-instance' s:schemaLocation='http://www.ehcache.org/v3 "
            + url
            + "'";
    assertThat(
        rig.holdfast(
                rig.write(
                    "dtd.xml",
                    "<!DOCTYPE config SYSTEM '"
                        + url
                        + "'>"
                        + Rig.config(CACHE).replace("<config", schema)))
            .getCacheNames(),
        contains("caf\u00e9"));
    assertThat(
        rig.refusal(
            rig.write(
                "entity.xml",
                "<!DOCTYPE config [<!ENTITY far SYSTEM '" + url + "'>]>" + Rig.config("&far;"))),
        containsString("never fetched"));
    assertThat(
        rig.refusal(
            rig.xml("<include xmlns='http://www.w3.org/2001/XInclude' href='" + url + "'/>")),
        containsString("include"));
    for (String include : List.of("url(\"" + url + "\")", '"' + url + '"')) {
      assertThat(
          rig.refusal(rig.write("a.conf", "include " + include + "\ncaffeine.jcache {}")),
          containsString("never read over the network"));
    }
    assertThat(server.accept(), is(nullValue()));
  }

  @Test
  void sizeAndDepthAreLimited() {
    assertThat(rig.refusal(rig.xml("<a>".repeat(100_000))), containsString("nested too deeply"));
    assertThat(rig.refusal(rig.xml(" ".repeat(1 << 20))), containsString("over 1 MiB"));
    String entities =
        IntStream.range(1, 10)
            .mapToObj(n -> "<!ENTITY e" + n + " '" + ("&e" + (n - 1) + ";").repeat(10) + "'>")
            .collect(Collectors.joining());
    assertThat(
        rig.refusal(
            rig.write(
                "e.xml",
                "<!DOCTYPE config [<!ENTITY e0 ' '>" + entities + "]>" + Rig.config("&e9;"))),
        containsString("entit"));
  }
}
