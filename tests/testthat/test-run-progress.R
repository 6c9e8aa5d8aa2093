# Left alone, this takes hours.
endless <- function(...) {
  model <- maxsim::model_brown_resnick(maxsim::vario_power(1e-3))
  maxsim::rmaxima(1e8, model, 1:1500, reduce = rowSums, ...)
}
environment(endless) <- baseenv()

test_that("the bar appears after its delay, and is wiped", {
  expect_silent(progress_bar(delay = 1e6)$progress("simulating", 0.5))
  bar <- progress_bar(delay = 0)
  expect_message(bar$progress("simulating", 0.5), "simulating +\\[={15} {15}\\]  50%")
  expect_message(bar$finish(), "^\r +\r$")
})

test_that("long work reports progress, and a handler can leave it", {
  for (threads in 1:2) {
    first <- tryCatch(endless(threads = threads, progress = TRUE), message = conditionMessage)
    expect_match(first, "%")
  }
})

test_that("an interrupt arrives as an interrupt, and the package works afterwards", {
  skip_on_cran()
  skip_if_not_installed("callr")
  child <- callr::r_bg(function(endless) {
    outcome <- tryCatch(endless(progress = TRUE), interrupt = function(i) "interrupted")
    list(outcome, dim(maxsim::rmaxima(20, maxsim::model_schlather(diag(3)))))
  }, list(endless))
  withr::defer(child$kill())
  while (child$is_alive() && !grepl("simulating", child$read_error())) child$poll_io(1000)
  child$interrupt()
  child$wait(6e4)
  expect_identical(child$get_result(), list("interrupted", c(20L, 3L)))
})

test_that("a forked child gives the parent's result after the parent used threads", {
  skip_on_os("windows")
  draw <- function() seeded(rmaxima(50, model_schlather(cor_powexp(50)), 1:600, threads = 2))
  z <- draw()
  child <- parallel::mcparallel(draw())
  expect_identical(parallel::mccollect(child, wait = FALSE, timeout = 60)[[1]], z)
})
