package dev.holdfast.spring.boot.starter;

/**
 * The shape from which an IDE completes keys under {@code holdfast.cache.<name>}. Nothing binds to
 * it.
 */
record CacheSettings(
    Boolean enabled,
    String maxSize,
    String maxMemory,
    String policy,
    String segments,
    String getsPerPromote,
    String shrinkRatio,
    String probationRatio,
    String expireAfterWrite,
    String expireAfterAccess,
    String refreshAfter,
    String staleIfError,
    Boolean storeByValue,
    Boolean statistics,
    Boolean management,
    Boolean housekeeping,
    Boolean exactExpiry,
    String executor,
    Boolean trackLeases,
    String keyType,
    String valueType,
    String loader,
    String writer,
    Boolean readThrough,
    Boolean writeThrough,
    String weigher,
    String listeners,
    String offHeap, String disk, Boolean persistent, String diskAllow, String tierCodec, String redis,
    Boolean nearCache,
    String redisAllow,
    String redisCodec,
    String redisCredentials,
    String onRedisFailure) {}
