on_kernels <- function(name, code) withr::with_options(list(maxsim.kernels = name), seeded(code))
brown <- model_brown_resnick(vario_power(0.5, 1.2))
log_gap <- function(x, y) max(abs(log(x / y)))
runs <- function(name) {
  tryCatch(is.matrix(on_kernels(name, rmaxima(1, brown, 1:2))), maxsim_error = function(e) FALSE)
}

# Sizes that leave part of a strip, a tile and a vector; a pivoted factor; and every radix.
draws <- function(n, method, threads = 1) {
  draw <- function(model, sites) rmaxima(n, model, sites, method, threads = threads)
  dense <- lapply(c(2, 7, 18, 50, 301), function(k) draw(brown, random_sites(k)))
  others <- list(
    draw(model_extremal_t(cor_powexp(1), 3), sites_grid(1:13 / 13, 1:10 / 13)),
    draw(model_brown_resnick(vario_power(1, 2)), random_sites(70)),
    draw(model_max_linear(prop.table(matrix(runif(95), 5), 2)), NULL)
  )
  withr::local_options(maxsim.field = "circulant")
  sphere <- draw(update(brown, range = 5000), lonlat_grid(0:100 * 3, -8:8 * 9))
  others <- c(others, list(sphere, draw(brown, as.matrix(expand.grid(1:7, 1:5, 1:3)) / 7)))
  c(dense, others, lapply(c(5, 12, 19, 36), function(k) draw(brown, sites_grid(1:k / k, 1:9 / k))))
}

for (name in c("auto", Filter(runs, c("avx2", "avx512", "neon")))) {
  test_that(paste("the", name, "kernels draw what the baseline does, on any threads"), {
    gaps <- function(...) {
      mapply(log_gap, on_kernels(name, draws(...)), on_kernels("baseline", draws(...)))
    }
    expect_lt(max(gaps(2, method_spectral("sum"))), 1e-6)
    expect_lt(max(gaps(2, method_extremal())), 1e-6)
    on_threads <- function(threads) on_kernels(name, draws(40, method_extremal(), threads))
    expect_identical(on_threads(2), on_threads(1))
  })
}

test_that("a sampler made with one set of kernels serves another", {
  method <- method_spectral("sum")
  sampler <- on_kernels("baseline", prepare_sampler(brown, random_sites(90), method))
  draw <- function(name) on_kernels(name, rmaxima(9, sampler))
  expect_lt(log_gap(draw("auto"), draw("baseline")), 1e-9)
})

test_that("kernels that this processor lacks are refused", {
  expect_false(runs("avx2") && runs("neon"))
  for (name in list("fast", NA, 2, c("auto", "baseline"))) {
    expect_refusal(on_kernels(name, rmaxima(1, brown, 1:2)), "maxsim.kernels.*baseline")
  }
})

test_that("what a call remembers never serves other input", {
  sites <- seeded(random_sites(12))
  first <- seeded(rmaxima(3, brown, sites))
  twice <- seeded(rmaxima(3, brown, sites[c(1:11, 1), ]))
  expect_identical(twice[, 1], twice[, 12])
  expect_identical(seeded(rmaxima(3, brown, sites)), first)
  edited <- model_brown_resnick(vario_power(1))
  edited$variogram$range <- -1
  expect_refusal(rmaxima(1, edited, sites), "range")
})
