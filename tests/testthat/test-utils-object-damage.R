# Whatever is done to an object, a call on it returns or signals an error. A crash or a hang ends
# the tests, and the sanitizers watch this file for stray reads.

# The path to each element of a nested list.
paths_in <- function(x, above = integer()) {
  if (!is.list(x)) {
    return(list())
  }
  unlist(lapply(seq_along(unclass(x)), function(i) {
    c(list(c(above, i)), paths_in(.subset2(x, i), c(above, i)))
  }), recursive = FALSE)
}

change_at <- function(x, path, change) {
  plain <- unclass(x)
  part <- plain[[path[1]]]
  plain[path[1]] <- list(if (length(path) > 1) change_at(part, path[-1], change) else change(part))
  `class<-`(plain, oldClass(x))
}

overwrite <- function(value) {
  function(x) if (is.atomic(x) && length(x)) replace(x, TRUE, as.vector(value, typeof(x))) else x
}

damages <- list(
  function(x) NULL, function(x) "a", function(x) list(1), function(x) c(x, x),
  function(x) if (is.vector(x)) x[-1] else t(1),
  overwrite(NA), overwrite(0), overwrite(-1), overwrite(2), overwrite(Inf)
)

# Whether each damaged copy was refused.
refusals <- function(object, use) {
  unlist(lapply(paths_in(object), function(path) {
    vapply(damages, function(change) {
      damaged <- suppressWarnings(change_at(object, path, change))
      inherits(try(suppressWarnings(use(damaged)), silent = TRUE), "try-error")
    }, NA)
  }))
}

sites <- cbind(c(0, 1, 0, 1, 2), c(0, 0, 1, 1, 3)) / 3
brown <- model_brown_resnick(vario_power(1))

test_that("damaged samplers of every model are survived", {
  set.seed(1)
  max_id <- list(
    model_scale_mixture(cor_powexp(1), 1, 1, nu = 1),
    model_location_mixture(cor_powexp(1), 1, 1.5, 0.5)
  )
  samplers <- c(
    lapply(catalogue(), function(case) prepare_sampler(case$model, case$sites)),
    lapply(max_id, prepare_sampler, sites)
  )
  for (sampler in samplers) {
    expect_gt(mean(refusals(sampler, function(x) simulate(x, 3, threads = 1))), 0.1)
  }
})

test_that("damaged samplers of every method and field are survived", {
  set.seed(2)
  methods <- list(
    method_extremal("adaptive"), method_spectral("sum"), method_spectral("sup"),
    method_threshold(5, "minvar"), method_truncated(5), method_record_breakers()
  )
  samplers <- c(
    lapply(methods, prepare_sampler, model = brown, sites = sites),
    withr::with_options(list(maxsim.field = "circulant"), list(prepare_sampler(brown, sites)))
  )
  for (sampler in samplers) {
    expect_gt(mean(refusals(sampler, function(x) rmaxima(3, x, threads = 1))), 0.1)
  }
  sampler <- prepare_sampler(model_extremal_t(cor_powexp(1), 2), sites)
  expect_gt(mean(refusals(sampler, function(x) rpareto_process(3, x, risk = "max"))), 0.1)
})

test_that("damaged models and sites are survived by every function that takes them", {
  set.seed(3)
  model <- model_extremal_t(cor_powexp(1), 2)
  grid <- sites_grid(1:2, 1:2)
  x <- rmaxima(12, model, grid)
  quick <- method_spectral(fraction = 0.5)
  uses <- list(
    function(m, s) rmaxima(2, m, s), function(m, s) rspectral(2, m, s),
    function(m, s) rmaxima_given(2, m, s, c(1, NA, 2, NA)),
    function(m, s) simulate_table(m, data.frame(range = 1:2), s, 2),
    function(m, s) assess_error(m, s, quick, 4),
    function(m, s) calibrate_method(m, s, quick, 0.5, 20),
    function(m, s) pmaxima(1:4, m, s, 64), function(m, s) extremal_coef(m, s),
    function(m, s) loglik_maxima(x, m, s), function(m, s) diagnose(x, m, s),
    function(m, s) fit_abc(x, m, s, data.frame(range = 1:2))
  )
  for (use in uses) {
    expect_gt(mean(refusals(model, function(m) use(m, grid))), 0.5)
    expect_gt(mean(refusals(grid, function(s) use(model, s))), 0.1)
  }
})

test_that("damaged methods, margins and results are survived", {
  set.seed(4)
  for (method in list(method_extremal(), method_threshold(3), method_record_breakers())) {
    expect_gt(mean(refusals(method, function(x) rmaxima(2, brown, sites, x))), 0.5)
  }
  margins <- margins_gev(1:5, 1, 0.1)
  expect_gt(mean(refusals(margins, function(x) rmaxima(2, brown, sites, margins = x))), 0.3)
  expect_gt(mean(refusals(margins, function(x) from_frechet(to_frechet(1:5, x), x))), 0.3)
  sample <- simulate(brown, 12, sites = sites)
  expect_gt(mean(refusals(sample, diagnose)), 0.1)
  expect_gt(mean(refusals(fit_maxima(sample, brown, sites, fixed = "smooth"), simulate)), 0.1)
})
