# Valid parameters at the ends of their ranges give a clean sample: never a NaN, an error or a hang,
# but for the few documented limits. MAXSIM_SWEEP sets the number of cases for a longer search.

one_of <- function(...) list(...)[[sample(...length(), 1)]]

extreme_correlation <- function() {
  range <- one_of(1e-8, 0.02, 1, 50, 1e8)
  nugget <- one_of(0, 0, 1e-12, 1)
  one_of(
    cor_powexp(range, one_of(1e-3, 1, 2), nugget),
    cor_matern(range, one_of(1e-3, 2.5, 100), nugget),
    cor_cauchy(range, one_of(1e-6, 1, 1e4), nugget), cor_bessel(range, one_of(0, 1, 100), nugget),
    cor_varying(function(place) range * exp(9 * place[, 1]), nugget)
  )
}

extreme_weights <- function(d) {
  proportions(matrix(sample(c(0, 1e-300, 1e-9, 1), 3 * d, TRUE), 3) + c(1e-12, 0, 0), 2)
}

extreme_shapes <- function(n) sample(c(1e-100, 1e-3, 1, 1e3, 1e100), n, TRUE)

extreme_tilts <- function(n) sample(c(-1e100, -1e3, 0, 1e-100, 1e3, 1e100), n, TRUE)

extreme_models <- list(
  function(d) {
    model_brown_resnick(vario_power(one_of(1e-6, 0.05, 1, 1e8), one_of(1e-3, 1, 2), one_of(0, 1e3)))
  },
  function(d) model_geometric_gaussian(extreme_correlation(), one_of(1e-12, 1, 1e4)),
  function(d) model_extremal_t(extreme_correlation(), one_of(1e-6, 0.3, 40, 1e8)),
  function(d) model_schlather(extreme_correlation()),
  function(d) {
    slant <- one_of(0, 1, 1e3) * rnorm(d)
    extension <- one_of(-1e4, -8, 0, 1e4)
    model_extremal_skew_t(extreme_correlation(), one_of(1e-3, 1, 1e6), slant, extension)
  },
  function(d) model_smith(one_of(1e-12, 0.01, 1e12)),
  function(d) cube_storms(one_of(1e-6, 0.5, 1e6)),
  function(d) model_logistic(one_of(1e-100, 1e-3, 1 - 1e-12, 1), d),
  function(d) model_neg_logistic(one_of(1e-100, 1e-3, 1e3, 1e100), d),
  function(d) model_asym_logistic(sample(c(1e-100, 1e-3, 0.5, 1), 3), extreme_weights(d)),
  function(d) model_asym_neg_logistic(sample(c(1e-100, 1e-3, 1e3, 1e100), 3), extreme_weights(d)),
  function(d) model_bilogistic(sample(c(1e-100, 1e-3, 0.5, 1 - 1e-12), d, TRUE)),
  function(d) model_neg_bilogistic(sample(c(1e-100, 1e-3, 50, 1e6), d, TRUE)),
  function(d) model_dirichlet(extreme_shapes(d)),
  function(d) model_dirichlet_mixture(one_of(1e-90, 1e-3, 1e90) * (1e-6 + diag(d)), rep(1 / d, d)),
  function(d) {
    alpha <- sample(c(2e-8, 1e-3, 1, 1e8), d, TRUE)
    model_scaled_dirichlet(alpha, one_of(1e-8, 1, 1e3, -min(min(alpha) * (1 - 1e-12), 1e3)))
  },
  function(d) model_pairwise_beta(extreme_shapes(1), extreme_shapes(choose(max(d, 2), 2))),
  function(d) model_pairwise_exponential(extreme_shapes(1), extreme_tilts(choose(max(d, 2), 2))),
  function(d) model_weighted_dirichlet(extreme_shapes(max(d, 2)), extreme_shapes(max(d, 2))),
  function(d) model_weighted_exponential(extreme_shapes(max(d, 2)), extreme_tilts(max(d, 2))),
  function(d) model_max_linear(extreme_weights(d)),
  function(d) exponential_model(d, one_of(1e-9, 8)),
  function(d) {
    model_scale_mixture(
      extreme_correlation(), one_of(1e-4, 1, 1e3), one_of(0, 1e-9, 2, 100), one_of(0, 1, 100)
    )
  },
  location_mixture = function(d) {
    model_location_mixture(
      extreme_correlation(), one_of(1e-4, 1, 1e3), one_of(1e-3, 1, 100), one_of(1e-3, 1, 1.9),
      one_of(0, 1, 100)
    )
  }
)

# One of the methods that are offered for the model.
extreme_method <- function(model) {
  stable <- !is_max_id(model)
  intrinsic <- can(model, "intrinsic")
  original <- intrinsic || can(model, "original") || identical(family_of(model)$original, "sum")
  representation <- if (intrinsic) one_of("original", "shifted", "minvar") else "original"
  offered <- list(
    method_extremal(), method_extremal(one_of("adaptive", "random", "given"), one_of(1, Inf)),
    method_extremal(screen = FALSE),
    if (!stable) method_extremal(magnitude = one_of("ars", "mh")),
    if (stable) method_spectral(one_of("sum", "sup"), one_of(1e-9, 1)),
    if (intrinsic) method_record_breakers(),
    if (stable && original) method_threshold(one_of(1e-9, 20), representation),
    if (original) method_truncated(one_of(1, 50))
  )
  do.call(one_of, Filter(Negate(is.null), offered))
}

extreme_margins <- function() {
  one_of("frechet", "gumbel", "uniform", "native", margins_gev(1e9, 1e-9, one_of(-5, 1e-300, 5)))
}

documented_limits <- paste(
  "^Threshold stopping does not end", "^method_record_breakers[(][)] would not finish",
  "margins beyond double precision", "that of a location mixture is not log-concave",
  sep = "|"
)

# What is wrong with one random case, or "at a limit" or "clean".
extreme_outcome <- function(make) {
  tryCatch(
    {
      d <- one_of(1, 2, 7)
      model <- make(d)
      d <- max(d, length(model_columns(model)))
      sites <- one_of(random_sites(d), cbind(seq_len(d), 0), 1e-7 * random_sites(d))
      margins <- extreme_margins()
      method <- extreme_method(model)
      sample <- simulate(model, 20, sites = sites, method = method, margins = margins)
      values <- sample$values
      proper <- !sample$exact || !identical(margins, "frechet") || all(is.finite(log(values)))
      clean <- proper && !anyNA(values) && !anyNA(extremal_coef(sample$model, sites, draws = 640))
      if (clean) "clean" else paste(format(sample), collapse = "; ")
    },
    maxsim_error = function(e) {
      if (grepl(documented_limits, conditionMessage(e))) "at a limit" else conditionMessage(e)
    }
  )
}

test_that("every model, method and margin copes with extreme parameters", {
  set.seed(1)
  cases <- as.integer(Sys.getenv("MAXSIM_SWEEP", "40"))
  outcomes <- lapply(extreme_models, function(make) replicate(cases, extreme_outcome(make)))
  expect_identical(setdiff(unlist(outcomes), "at a limit"), "clean")
  clean <- vapply(outcomes, function(x) mean(x == "clean"), 0)
  # About half of the location mixtures have margins that overflow.
  expect_gt(clean[["location_mixture"]], 0.25)
  expect_gt(min(clean[names(clean) != "location_mixture"]), 0.75)
})
