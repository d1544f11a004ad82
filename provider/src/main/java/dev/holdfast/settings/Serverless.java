package dev.holdfast.settings;

import java.util.List;
import java.util.Map;

/** Recognises hosts that freeze a process between requests, by the variables that they set. */
final class Serverless {
  private static final List<String> SIGNS =
      List.of(
          "AWS_LAMBDA_FUNCTION_NAME", // AWS Lambda
          "K_SERVICE", // Google Cloud Run, and its functions
          "FUNCTION_TARGET", // Google Cloud Functions
          "GAE_SERVICE", // Google App Engine
          "FUNCTIONS_WORKER_RUNTIME", // Azure Functions
          "__OW_API_HOST", // Apache OpenWhisk
          "FN_FN_ID", // Fn and OCI Functions
          "FC_FUNCTION_NAME"); // Alibaba Function Compute

  private Serverless() {}

  static boolean isHost(Map<String, String> environment) {
    return SIGNS.stream().anyMatch(environment::containsKey);
  }
}
