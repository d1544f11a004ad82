package dev.holdfast.compat.ehcache;

import static java.util.Objects.requireNonNull;

import dev.holdfast.compat.plan.Spot;
import dev.holdfast.settings.Document;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.cache.CacheException;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Reads a file into {@link Element}s, with the JDK's own parser. It opens nothing but the given
 * bytes.
 */
final class Xml extends DefaultHandler {
  private static final String CORE = "http://www.ehcache.org/v3";
  private static final int DEEPEST = 16;

  private final Spot file;
  private final Deque<Element> open = new ArrayDeque<>();
  private @Nullable Element root;
  private @Nullable Locator locator;

  private Xml(Spot file) {
    this.file = file;
  }

  static Element read(Document document) {
    Xml handler = new Xml(new Spot(document.source()));
    try {
      parserFor(document).parse(inputOf(document.bytes()), handler);
      return requireNonNull(handler.root);
    } catch (SAXException | IOException e) {
      Throwable cause =
          e instanceof SAXException parsing && parsing.getException() != null
              ? parsing.getException()
              : e;
      Spot spot =
          e instanceof SAXParseException parsing
              ? handler.file.atLine(parsing.getLineNumber())
              : handler.here();
      throw spot.refusal(
          cause instanceof IOException
              ? "its encoding is not the one that it declares, or is unknown ("
                  + cause.getMessage()
                  + "); save it as UTF-8"
              : "it is not well-formed XML: " + e.getMessage());
    }
  }

  /** The parser knows every mark of byte order but those of UTF-32. */
  private static InputSource inputOf(byte[] bytes) {
    InputStream in = new ByteArrayInputStream(bytes);
    int mark = bytes.length < Integer.BYTES ? 0 : ByteBuffer.wrap(bytes).getInt();
    return mark == 0x0000FEFF || mark == 0xFFFE0000
        ? new InputSource(new InputStreamReader(in, Charset.forName("UTF-32").newDecoder()))
        : new InputSource(in);
  }

  private static SAXParser parserFor(Document document) throws SAXException {
    try {
      SAXParserFactory factory = SAXParserFactory.newDefaultNSInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
      factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
      factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
      SAXParser parser = factory.newSAXParser();
      parser.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
      parser.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "");
      parser.setProperty("jdk.xml.totalEntitySizeLimit", Integer.toString(1 << 20));
      parser.setProperty("jdk.xml.entityExpansionLimit", "1000");
      return parser;
    } catch (ParserConfigurationException e) {
      throw new CacheException("This JVM cannot read " + document.source() + " safely", e);
    }
  }

  private Spot here() {
    return file.atLine(locator == null ? 0 : locator.getLineNumber());
  }

  @Override
  public void setDocumentLocator(Locator given) {
    locator = given;
  }

  @Override
  public void startElement(
      String namespace, String localName, String qualifiedName, Attributes given) {
    if (open.size() == DEEPEST) {
      throw here()
          .refusal("its elements are nested too deeply; check that the URI names the right file");
    }
    Map<String, String> attributes = new LinkedHashMap<>();
    for (int i = 0; i < given.getLength(); i++) {
      if (!List.of(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, XMLConstants.XML_NS_URI)
          .contains(given.getURI(i))) {
        attributes.put(given.getQName(i), given.getValue(i));
      }
    }
    String prefix =
        namespace.isEmpty() || namespace.equals(CORE)
            ? ""
            : namespace.equals(CORE + "/jsr107") ? "jsr107:" : "{" + namespace + "}";
    Element element =
        new Element(prefix + localName, attributes, new StringBuilder(), new ArrayList<>(), here());
    if (open.isEmpty()) {
      root = element;
    } else {
      open.getFirst().children().add(element);
    }
    open.push(element);
  }

  @Override
  public void endElement(String namespace, String localName, String qualifiedName) {
    open.pop();
  }

  @Override
  public void characters(char[] text, int start, int length) {
    open.getFirst().content().append(text, start, length);
  }

  @Override
  public void skippedEntity(String name) {
    throw here()
        .refusal(
            "the entity "
                + name
                + " is in another file, which is never fetched; put its text here");
  }
}
