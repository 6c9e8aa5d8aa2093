# The coverage of 95% intervals from fits to exceedances, over simulated data sets. It fails if one
# is clearly short. The argument is the number of data sets; names of studies may follow.
source(system.file("bench", "common.R", package = "maxsim"))
given <- commandArgs(TRUE)
count <- if (length(given) > 0) as.integer(given[1]) else 200

truth <- model_brown_resnick(vario_power(1, 1.2))
start <- model_brown_resnick(vario_power(20, 0.5))

covers <- function(fit, model = truth, ...) {
  ends <- confint(fit, ...)
  ends[, 1] < coef(model)[rownames(ends)] & coef(model)[rownames(ends)] < ends[, 2]
}

# Each day is an event, so the model holds exactly above the threshold. In a storm, the events keep
# their shape and fade. Of the large ones, 60% are the peak of their storm.
stormy_days <- function(n, sites) {
  size <- Reduce(function(last, new) max(0.4 * last, 0.6 * new), 1 / stats::rexp(n),
    accumulate = TRUE
  )
  storm <- cumsum(c(TRUE, size[-1] != 0.4 * size[-n]))
  rspectral(n, truth, sites, "sup")[storm, ] / -expm1(-1 / size)
}

as_rain <- function(y) {
  rain <- round(pmax(60 * (y^0.1 - stats::quantile(y, 0.71)^0.1), 0), 1)
  replace(rain, stats::runif(length(y)) < 0.03, NA)
}

studies <- list(
  events = function(sites) {
    fit_list <- function(risk, estimator, model = truth, from = start, ...) {
      y <- rpareto_process(150, model, sites, risk)
      fit_exceedances(y, from, sites, risk, 0.95, estimator, "pareto", 1, ...)
    }
    score <- fit_list("sum", "score")
    t_model <- model_extremal_t(cor_powexp(3, 1.2), 3)
    t_fit <- fit_list("max", "censored", t_model, update(t_model, range = 0.3), fixed = "df")
    test <- anova(update(score, smooth = 1.2, fixed = "smooth"), score)
    c(
      spectral = covers(fit_list("sum", "spectral")), score = covers(score),
      score.profile = covers(score, method = "profile"), score.test = test[2, "Pr(>Chisq)"] > 0.05,
      score.min = covers(fit_list("min", "score")), censored = covers(fit_list("max", "censored")),
      extremal_t = covers(t_fit, t_model)
    )
  },
  ranks = function(sites) {
    y <- stormy_days(6000, sites)
    fit <- fit_exceedances(y, start, sites, probability = 0.97)
    c(spectral = covers(fit), score = covers(update(fit, estimator = "score")))
  },
  rain = function(sites) {
    rain <- as_rain(stormy_days(6000, sites))
    pairs <- fit_exceedances(rain, start, sites, "max", 0.97, "pairs")
    fit <- update(pairs, estimator = "censored")
    margins <- fit_margins(rain, threshold = 8, per_block = 200)
    c(
      pairs = covers(pairs), pairs.profile = covers(pairs, method = "profile"),
      censored = covers(fit), peaks = covers(update(fit, decluster = 1)),
      fitted_margins = covers(update(fit, margins = margins))
    )
  },
  levels = function(sites) {
    y <- stormy_days(6000, sites)
    # A site exceeds a high level y on one day in theta * y.
    theta <- extremal_coef(truth, sites, pairwise = FALSE)
    level <- 60 * (200 * 0.6 / theta / -log(0.99))^0.1
    fit <- fit_margins(round(60 * y^0.1, 1), threshold = 80, per_block = 200, decluster = 1)
    ends <- return_level(fit, 100)[1, ]
    c(century = ends$lower < level && level < ends$upper)
  }
)

for (name in if (length(given) > 1) given[-1] else names(studies)) {
  found <- colMeans(do.call(rbind, repeat_study(count, function() studies[[name]](scattered(6)))))
  cat(name, "\n")
  print(round(found, 3))
  if (!isTRUE(all(found > 0.92 - 3 * sqrt(0.92 * 0.08 / count)))) stop("An interval is too short.")
}
