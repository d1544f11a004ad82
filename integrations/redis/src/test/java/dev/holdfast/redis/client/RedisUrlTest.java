package dev.holdfast.redis.client;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedisUrlTest {

  @Test
  void aHostIsEnough() {
    RedisUrl url = new RedisUrl("redis://cache_1.example");

    assertThat(url.hosts, contains(new Address("cache_1.example", 6379)));
    assertThat(url.login, is(nullValue()));
    assertThat(
        List.of(url.timeout, url.heartbeat, url.lockTime).toString(), is("[PT2S, PT1S, PT10S]"));
  }

  @Test
  void everyPartIsRead() {
    RedisUrl url =
        new RedisUrl(
            "REDISS-SENTINEL://ann:a:b@c+%2F@one,[::1]:5/3?Timeout=250MS&sentinel-password=x&prefix=shop#main");

    assertThat(url.tls, is(true));
    assertThat(url.hosts.toString(), is("[one:26379, [::1]:5]"));
    assertThat(url.login, is(new RedisUrl.Login("ann", "a:b@c+/")));
    assertThat(url.sentinelLogin, is(new RedisUrl.Login(null, "x")));
    assertThat(url.database, is(3));
    assertThat(url.timeout, is(Duration.ofMillis(250)));
    assertThat(url.prefix, is("shop"));
    assertThat(url.master, is("main"));
  }

  @ParameterizedTest
  @CsvSource({
    "redis://:hunter2/x@host, %2F",
    "redis://:hunter2#x@host, %23",
    "redis://:hunter2?x@host, %3F",
    "redis://:hunter2%@host, %25",
    "redis://ann:hunter2, host:port",
    "redis://:hunter2@host:70000, 65535",
    "redis://host?hunter2, lock-time",
    "redis://:hunter2@host?timeout=5, unit",
    "redis://:hunter2@host?timeout=1s&timeout=2s, once",
    "redis://:hunter2@host?prefix=a:b, prefix",
    "rediss://:hunter2@host?ca=missing.pem, PEM",
    "redis://:hunter2@host?ca=pom.xml, rediss",
    "rediss://:hunter2@host?cert=pom.xml, together",
    "redis-sentinel://:hunter2@host, master",
  })
  void aMistakeIsExplainedWithoutQuotingIt(String url, String hint) {
    assertThat(
        assertThrows(IllegalArgumentException.class, () -> new RedisUrl(url)).getMessage(),
        allOf(containsString(hint), not(containsString("hunter2"))));
  }
}
