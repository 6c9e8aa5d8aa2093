# Each row of the table in vignette("translation"). `theta` is the extremal coefficient in the other
# package's parameters; where that package is installed, its own sample is tested too.
rows <- as.data.frame(read.dcf(system.file("translation.dcf", package = "maxsim")))
symbols <- list(
  n = 4e4, d = 2, xy = rbind(c(0, 0), c(0.6, 0.8)), h = 1, r = 1.6, s = 1.3, g = 0.2, v = 2.5,
  a = 0.25, b = 0.7, p = c(0.9, 0.4), S = rbind(c(1, 0.6), c(0.6, 2)), G = 0.7 * (1 - diag(2)),
  R = 0.6 + diag(0.4, 2), A = c(0.5, 1, 3), B = c(9, 0.3, 2)
)

evaluate <- function(code, parent = namespace) eval(str2lang(code), symbols, parent)

for (row in split(rows, seq_len(nrow(rows)))) {
  if (!is.na(row$theta)) {
    test_that(paste(row$package, row$theirs, "has the coefficient of its translation"), {
      theta <- extremal_coef(evaluate(row$model), symbols$xy)[1, 2]
      expect_equal(theta, evaluate(row$theta), tolerance = 1e-4)
    })
  }

  test_that(paste(row$package, row$theirs, "draws from the law of its translation"), {
    skip_if_not_installed(row$package)
    z <- seeded(evaluate(row$theirs, asNamespace(row$package)))
    # Unequal levels tell the two variables apart.
    scores <- function(model) {
      vapply(c(0.5, 1, 2), function(level) {
        at <- level^(seq_len(ncol(z)) - 1)
        rate <- seeded(exponent_function(at, model, if (ncol(z) == 2) symbols$xy))
        mean_score(1 / largest(z %*% diag(1 / at)), 1 / c(rate))
      }, 0)
    }
    expect_noise(scores(evaluate(row$model)))
    expect_signal(scores(model_logistic(0.05, ncol(z))))
  })
}

test_that("mev's rparp() draws from the law of rpareto_process()", {
  skip_if_not_installed("mev")
  set.seed(271)
  rparp <- getExportedValue("mev", "rparp")
  for (risk in list("sum", "max", "min", 2)) {
    theirs <- rparp(4000,
      risk = if (is.numeric(risk)) "site" else risk, siteindex = if (is.numeric(risk)) risk,
      d = 3, param = symbols$A, model = "ct"
    )
    scores <- function(alpha) {
      ours <- rpareto_process(4000, model_dirichlet(alpha), risk = risk)
      vapply(1:3, function(j) mean_score(atan(theirs[, j]) - atan(ours[, j]), 0), 0)
    }
    expect_noise(scores(symbols$A))
    expect_signal(scores(symbols$A / 5))
  }
})

test_that("mvPot's likelihoods are those of their translations", {
  skip_if_not_installed("mvPot")
  set.seed(272)
  xy <- random_sites(4)
  model <- model_brown_resnick(vario_power(0.3))
  # Its spectral likelihood leaves out a constant, so these are gains over a wrong smoothness.
  gains <- function(name, risk, ...) {
    y <- rpareto_process(60, model, xy, risk)
    y <- y[rowSums(y <= 1) != 1, ]
    fit <- fit_exceedances(y, model, xy, risk, margins = "pareto", threshold = 1)
    values <- vapply(list(update(fit, smooth = 1.6, fixed = "smooth"), fit), function(fit) {
      vario <- function(h) (sqrt(sum(h^2)) / coef(fit$model)[[1]])^coef(fit$model)[[2]]
      theirs <- getExportedValue("mvPot", name)(split(y, row(y)), as.data.frame(xy), vario, ...)
      c(fit$loglik, -theirs)
    }, numeric(2))
    unname(values[, 2] - values[, 1])
  }
  spectral <- gains("spectralLikelihood", "sum")
  expect_equal(spectral[1], spectral[2])
  censored <- gains("censoredLikelihoodBR", "max", u = 1)
  expect_lt(abs(diff(censored)), 0.05)
  expect_gt(min(spectral, censored), 0.5)
})
