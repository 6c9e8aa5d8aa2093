test_that("the sampler is called in batches, in few dimensions and in many", {
  for (dim in c(3, 400)) {
    calls <- new.env()
    model <- model_custom(function(n, site) {
      calls$sizes <- c(calls$sizes, n)
      matrix(1, n, dim)
    }, dim)
    z <- seeded(rmaxima(if (dim == 3) 2000 else 16, model))
    expect_identical(z[, 1], z[, dim])
    expect_gt(mean(calls$sizes), if (dim == 3) 100 else 3)
  }
})

test_that("a faulty sampler gives a clear error", {
  draw <- function(sample) rmaxima(20, model_custom(sample, 3))
  expect_refusal(draw(function(n, site) matrix(1, 3, n)), "a 4 x 3 matrix, not a 3 x 4")
  expect_refusal(draw(function(n, site) rep(1, 3 * n)), "matrix, not a numeric vector")
  expect_refusal(draw(function(n, site) cbind(1, 1, rep(-1, n))), "not negative, not -1")
  expect_refusal(draw(function(n, site) cbind(1, 1, rep(NA, n))), "not NA")
  expect_refusal(draw(function(n, site) matrix(2, n, 3)), "1 in column `site`")
  expect_refusal(draw(function(n, site) stop("broken")), "`sample` failed: broken")
})

test_that("a sampler may itself call maxsim", {
  inner <- model_logistic(0.4, 3)
  model <- model_custom(function(n, site) rspectral(n, inner, norm = site), 3)
  z <- seeded(rmaxima(1e4, model))
  expect_noise(mean_score(1 / largest(z), 3^-0.4))
  expect_signal(mean_score(1 / largest(z), 3^-0.5))
})
