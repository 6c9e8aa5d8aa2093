model <- model_brown_resnick(vario_power(1))
rows <- data.frame(range = seq(1, 5, length.out = 64))
table <- function(statistic, ...) seeded(simulate_table(model, rows, 1:4, 3, statistic, ...))

test_that("worker processes give the same results, and leave the same stream", {
  noisy <- detached(function(x) c(colMeans(x) * weight, runif(1)), weight = 2)
  run <- function() {
    seeded(list(
      simulate_table(model, rows, 1:4, 3, noisy), rmaxima(5000, model, 1:4, reduce = rowSums),
      runif(1)
    ))
  }
  alone <- run()
  local_workers()
  expect_identical(run(), alone)
  processes <- table(detached(function(x) Sys.getpid()))$statistics
  expect_length(setdiff(processes, Sys.getpid()), 2)
  expect_refusal(table(detached(function(x) stop("no"))), "`statistic` failed: no")
})

test_that("a worker that dies is reported, and a rerun finishes the job", {
  folder <- withr::local_tempdir()
  fuse <- withr::local_tempfile()
  checkpoint <- file.path(folder, "job")
  fragile <- detached(function(x) {
    if (file.exists(fuse) && length(dir(checkpoint, "^chunk")) >= 2) tools::pskill(Sys.getpid(), 9)
    colMeans(x)
  }, fuse = fuse, checkpoint = checkpoint)
  whole <- table(fragile)
  local_workers()
  file.create(fuse)
  expect_refusal(
    table(fragile, checkpoint = checkpoint), "worker .* died.*Finished chunks are saved"
  )
  expect_true(length(dir(checkpoint, "^chunk")) %in% 2:7)
  unlink(fuse)
  local_workers()
  expect_identical(table(fragile, checkpoint = checkpoint), whole)
})

test_that("workers get the options and the right globals, and a random `reduce` its own stream", {
  withr::defer(rm("maxsim_level", "maxsim_tools", envir = globalenv()))
  global <- globalenv()
  global$maxsim_level <- 3
  global$maxsim_tools <- list(count = local(function(x) rowSums(x > maxsim_level), global))
  reduce <- detached(
    function(x) maxsim_level * runif(nrow(x)) + maxsim_tools$count(x),
    maxsim_level = 0.5
  )
  run <- function() {
    withr::local_options(maxsim.field = "circulant")
    seeded(list(
      rmaxima(1000, model, 1:4, reduce = reduce), runif(1),
      simulate_table(model, rows[1:16, , drop = FALSE], sites_grid(1:5, 1:5), 2)
    ))
  }
  alone <- run()
  expect_false(anyDuplicated(alone[[1]]) > 0)
  local_workers()
  expect_identical(run(), alone)
  expect_null(future::value(future::future(getOption("maxsim.field"))))

  # After an error in one worker, the other stops too.
  folder <- withr::local_tempdir()
  failing <- detached(function(x) {
    if (dir.create(file.path(folder, "first"), showWarnings = FALSE)) {
      while (length(dir(folder)) < 2) Sys.sleep(0.01)
      stop("no")
    }
    file.create(tempfile(tmpdir = folder))
    Sys.sleep(0.2)
    rowSums(x)
  }, folder = folder)
  expect_refusal(rmaxima(1e4, model, 1:4, reduce = failing), "`reduce` failed: no")
  expect_equal(future::nbrOfFreeWorkers(), 2)
  expect_lt(length(dir(folder)), 32)
})

test_that("a forked child that is the first to load maxsim does not hang", {
  skip_if_not_installed("mgcv")
  said <- in_new_process(quote({
    points <- data.frame(x = 1:2000, y = sin(1:2000))
    threaded <- mgcv::bam(y ~ s(x), data = points, discrete = TRUE, nthreads = 2)
    child <- parallel::mcparallel(nrow(maxsim::rmaxima(100, maxsim::model_logistic(0.5, 3))))
    found <- parallel::mccollect(child, wait = FALSE, timeout = 30)
    if (is.null(found)) tools::pskill(child$pid, 9)
    cat(unlist(found), maxsim:::is_forked())
  }))
  expect_identical(said, "100 FALSE")
})
