model <- model_brown_resnick(vario_power(1))
rows <- data.frame(range = seq(1, 5, length.out = 64))
table <- function(statistic, ...) seeded(simulate_table(model, rows, 1:4, 3, statistic, ...))

local_workers <- function(frame = parent.frame()) {
  skip_on_cran()
  skip_if_not_installed("future")
  future::plan(future::multisession, workers = 2)
  # Stopping a worker that has died already complains.
  withr::defer(suppressWarnings(try(future::plan(future::sequential), silent = TRUE)), frame)
}

# Away from the test's own variables, which would else travel to the workers.
detached <- function(f, ...) `environment<-`(f, list2env(list(...), parent = globalenv()))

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

test_that("a checkpoint keeps finished chunks, redoes broken ones and refuses another job", {
  folder <- withr::local_tempdir()
  tally <- list2env(list(calls = 0))
  counted <- function(x) {
    tally$calls <- tally$calls + 1
    colMeans(x)
  }
  whole <- table(counted, checkpoint = folder)
  expect_identical(whole, table(colMeans))
  unlink(file.path(folder, "chunk-2.rds"))
  writeLines("cut short", file.path(folder, "chunk-5.rds"))
  expect_identical(table(counted, checkpoint = folder), whole)
  expect_identical(tally$calls, 64 + 16)
  expect_refusal(table(colSums, checkpoint = folder), "differs in `statistic`")
  expect_refusal(simulate_table(model, rows, 1:4, 3, counted, checkpoint = folder), "`seed`")
  expect_refusal(table(counted, checkpoint = 1), "path of a folder")

  reduced <- function(...) seeded(rmaxima(5000, model, 1:4, reduce = rowSums, ...))
  folder <- withr::local_tempdir()
  expect_identical(reduced(checkpoint = folder), reduced())
  expect_identical(reduced(checkpoint = folder), reduced())
  expect_refusal(rmaxima(1, model, 1:4, checkpoint = folder), "needs `reduce`")
})
