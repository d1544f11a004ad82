package dev.holdfast.compat.ehcache;

import dev.holdfast.compat.plan.Plan;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.settings.Document;
import dev.holdfast.settings.Foreign;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The top level of Ehcache 3's XML: which caches there are, and which template each takes. */
public final class EhcacheFile {
  private static final String TUNING =
      "thread-pools event-dispatch write-behind heap-store disk-store";

  private final Element config;
  private final Reading reading;
  private final Amounts amounts;
  private final Plan plan = new Plan();
  private final Map<String, Element> templates = new HashMap<>();

  private EhcacheFile(Element config, Reading reading) {
    this.config = config;
    this.reading = reading;
    this.amounts = new Amounts(reading);
  }

  public static Plan read(Document file, Reading reading) {
    Element root = Xml.read(file);
    if (root.name().equals("ehcache")) {
      throw root.spot()
          .refusal(
              "it is Ehcache 2's XML, and only Ehcache 3's can be read; restate it in a properties file, or in that");
    } else if (!root.name().equals("config")) {
      throw root.spot()
          .refusal(
              "its root is "
                  + root
                  + ", and not Ehcache 3's <config>; check that the URI names the right file");
    }
    return new EhcacheFile(root, reading).read();
  }

  private Plan read() {
    config.allowing(
        "",
        "service default-serializers default-copiers persistence cache cache-template " + TUNING);
    for (String name : TUNING.split(" ", -1)) {
      config.all(name).forEach(element -> reading.tunes(element.toString(), element.spot()));
    }
    Element persistence = config.find("persistence");
    if (persistence != null) {
      String directory = persistence.allowing("directory", "").attribute("directory");
      plan.manager.put("directory", persistence.spot().gives(amounts.text(directory, persistence)));
    }
    config
        .all("cache-template")
        .forEach(
            template -> enter(templates, template.attribute("name").strip(), template, template));
    Element defaults = jcacheDefaults();
    Copiers copiers = new Copiers(config, reading);
    CacheElements caches = new CacheElements(reading, amounts, copiers, defaults, config.spot());
    for (Element cache : config.all("cache")) {
      enter(
          plan.declared,
          cache.attribute("alias"),
          caches.declared(cache, templateOf(cache, "uses-template")),
          cache);
    }
    if (defaults != null) {
      for (Element cache : defaults.all("jsr107:cache")) {
        cache.allowing("name template", "").attribute("template");
        enter(
            plan.named,
            cache.attribute("name").strip(),
            caches.created(templateOf(cache, "template")),
            cache);
      }
    }
    plan.others =
        caches.created(defaults == null ? null : templateOf(defaults, "default-template"));
    plan.outranksCode = true;
    plan.ofEhcacheObjects = ofObjects(caches.beans(null), copiers);
    return plan.finish(reading, "Ehcache");
  }

  private static Plan.Template ofObjects(Map<String, Foreign.Line> beans, Copiers copiers) {
    return object -> {
      Map<String, Foreign.Line> lines = new HashMap<>(beans);
      Foreign.Line usual = copiers.ofType(object.getValueType().getName());
      boolean hasOwn = EhcacheObject.hasValueCopier(object);
      if (usual != null && !hasOwn) {
        lines.put("store-by-value", usual);
      }
      copiers.checkKeys(object.getKeyType().getName(), Copiers.copy(lines, hasOwn));
      return lines;
    };
  }

  private @Nullable Element jcacheDefaults() {
    List<Element> found = new ArrayList<>();
    config
        .all("service")
        .forEach(service -> found.addAll(service.allowing("", "jsr107:defaults").children()));
    if (found.size() > 1) {
      throw found.get(1).spot().refusal("there is a <jsr107:defaults> before this one; keep one");
    }
    return found.isEmpty()
        ? null
        : found
            .get(0)
            .allowing(
                "default-template enable-management enable-statistics jsr-107-compliant-atomics",
                "jsr107:cache");
  }

  private @Nullable Element templateOf(Element user, String attribute) {
    String name = user.attributes().get(attribute);
    Element template = name == null ? null : templates.get(name.strip());
    if (name != null && template == null) {
      throw user.spot()
          .refusal(
              "there is no <cache-template> named \"%s\"; add it, or mend the name"
                  .formatted(name));
    }
    return template;
  }

  private static <T> void enter(Map<String, T> byName, String name, T value, Element element) {
    if (byName.putIfAbsent(name, value) != null) {
      throw element
          .spot()
          .refusal("there is a %s named \"%s\" before this one; keep one".formatted(element, name));
    }
  }
}
