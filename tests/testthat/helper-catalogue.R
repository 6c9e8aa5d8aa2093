# Each max-stable family with a sampler of its spectral process, written from the definition.
# `wrong` is the same family with another parameter.

unit_means <- function(y) {
  y / rep(colMeans(y), each = nrow(y))
}

exponentials <- function(n, d) {
  matrix(rexp(n * d), n)
}

skew_functions <- function(n, rho, df, slant, extension) {
  w <- normal_rows(4 * n, rho)
  w <- w[drop(w %*% slant) + extension > rnorm(nrow(w)), ]
  unit_means(pmax(w, 0)^df)
}

# A storm around a uniform centre, in a box that holds all that matter.
storm_functions <- function(n, sites, density, margin) {
  centre <- (1 + 2 * margin) * random_sites(n, ncol(sites)) - margin
  apply(sites, 1, function(s) density(rep(s, each = n) - centre)) * (1 + 2 * margin)^ncol(sites)
}

from_components <- function(n, weights, draw) {
  component <- sample(nrow(weights), n, replace = TRUE)
  nrow(weights) * weights[component, ] * draw(component)
}

exponential_model <- function(dim, power = 1) {
  model_custom(function(n, site) {
    y <- matrix(rexp(n * dim), n)
    y[, site] <- rgamma(n, 1 + power)
    (y / y[, site])^power
  }, dim)
}

cube_storms <- function(half_width) {
  model_moving_maxima(
    function(lags) (pmax(abs(lags[, 1]), abs(lags[, 2])) <= half_width) / (2 * half_width)^2,
    function(n) matrix(runif(2 * n, -half_width, half_width), n),
    radius = sqrt(2) * half_width
  )
}

catalogue_case <- function(model, wrong, spectral, sites = NULL) {
  list(model = model, wrong = wrong, spectral = spectral, sites = sites)
}

spatial_catalogue <- function() {
  sites <- withr::with_seed(7, random_sites(12))
  h <- lags(sites)
  slant <- 4 * sites[, 1] - 3 * sites[, 2] - 1
  sigma <- rbind(c(0.2, 0.1), c(0.1, 0.3))
  normal <- function(x) exp(-mahalanobis(x, c(0, 0), sigma) / 2) / (2 * pi * sqrt(det(sigma)))
  cases <- list(
    brown_resnick = catalogue_case(
      model_brown_resnick(vario_power(1.2)), model_brown_resnick(vario_power(0.6)),
      function(n) log_gaussian_functions(n, h / 1.2)
    ),
    geometric_gaussian = catalogue_case(
      model_geometric_gaussian(cor_powexp(1), 1), model_geometric_gaussian(cor_powexp(1), 2),
      function(n) log_gaussian_functions(n, 1 - exp(-h))
    ),
    extremal_t = catalogue_case(
      model_extremal_t(cor_powexp(1), 2), model_schlather(cor_powexp(1)),
      function(n) power_functions(n, exp(-h), 2)
    ),
    skew_t = catalogue_case(
      model_extremal_skew_t(cor_powexp(1), 2, slant, -1),
      model_extremal_skew_t(cor_powexp(1), 2, -slant, -1),
      function(n) skew_functions(n, exp(-h), 2, slant, -1)
    ),
    smith = catalogue_case(
      model_smith(sigma), model_smith(2 * sigma), function(n) storm_functions(n, sites, normal, 2.5)
    ),
    moving_maxima = catalogue_case(
      cube_storms(0.5), cube_storms(0.8),
      function(n) storm_functions(n, sites, cube_storms(0.5)$density, 0.5)
    )
  )
  lapply(cases, utils::modifyList, list(sites = sites))
}

multivariate_catalogue <- function() {
  weights <- rbind(c(0.5, 0.2, 0, 1), c(0.3, 0, 0.6, 0), c(0.2, 0.8, 0.4, 0))
  alpha <- c(0.1, 0.2, 0.3, 0.4)
  shapes <- rbind(c(6, 1, 2, 3), c(0, 5, 4, 3) + 1e-9)
  power <- function(n, p) exponentials(n, 4)^p / gamma(1 + p)
  simplex <- function(n) proportions(exponentials(n, 4), 1)
  list(
    logistic = catalogue_case(
      model_logistic(0.35, 4), model_logistic(0.5, 4), function(n) power(n, -0.35)
    ),
    neg_logistic = catalogue_case(
      model_neg_logistic(1.5, 4), model_neg_logistic(1, 4), function(n) power(n, 1 / 1.5)
    ),
    asym_logistic = catalogue_case(
      model_asym_logistic(alpha[1:3], weights), model_asym_logistic(3 * alpha[1:3], weights),
      function(n) from_components(n, weights, function(c) power(n, -alpha[c]))
    ),
    asym_neg_logistic = catalogue_case(
      model_asym_neg_logistic(1:3, weights), model_asym_neg_logistic(1:3 / 4, weights),
      function(n) from_components(n, weights, function(c) power(n, 1 / c))
    ),
    bilogistic = catalogue_case(
      model_bilogistic(alpha), model_bilogistic(1.6 * alpha),
      function(n) unit_means(simplex(n)^rep(-alpha, each = n))
    ),
    neg_bilogistic = catalogue_case(
      model_neg_bilogistic(5 * alpha), model_neg_bilogistic(2 * alpha),
      function(n) unit_means(simplex(n)^rep(5 * alpha, each = n))
    ),
    dirichlet = catalogue_case(
      model_dirichlet(8 * alpha), model_dirichlet(2 * alpha),
      function(n) vapply(8 * alpha, function(a) rgamma(n, a, a), numeric(n))
    ),
    dirichlet_mixture = catalogue_case(
      model_dirichlet_mixture(shapes, c(0.5, 0.5)),
      model_dirichlet_mixture(shapes / 5, c(0.5, 0.5)),
      function(n) 4 * proportions(matrix(rgamma(4 * n, shapes[sample(2, n, TRUE), ]), n), 1)
    ),
    max_linear = catalogue_case(
      model_max_linear(weights), model_max_linear((weights + 1 / 3) / 2),
      function(n) from_components(n, weights, function(c) 1)
    ),
    custom = catalogue_case(
      exponential_model(4), exponential_model(4, 0.6), function(n) power(n, 1)
    )
  )
}

catalogue <- function() {
  c(spatial_catalogue(), multivariate_catalogue())
}

# One test for each family, under its own seed.
test_catalogue <- function(what, code, cases = catalogue()) {
  for (name in names(cases)) {
    test_that(paste(name, what), {
      set.seed(sum(utf8ToInt(paste(name, what))))
      code(cases[[name]])
    })
  }
}

# Callbacks are slower than C, and get fewer replicates.
affordable <- function(case, n) {
  if (case$model$family == "moving_maxima") n / 5 else n
}
