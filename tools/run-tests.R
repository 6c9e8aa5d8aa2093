# Runs the tests on the installed package, and ends with the count of expectations.
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(commandArgs(TRUE)) > 0) commandArgs(TRUE)[1],
  package = "maxsim", load_package = "installed", reporter = "summary", stop_on_failure = FALSE
))
failed <- sum(results$failed, results$error, results$warning)
cat(sum(results$passed), " passed, ", failed, " failed\n", sep = "")
quit(status = as.integer(failed > 0))
