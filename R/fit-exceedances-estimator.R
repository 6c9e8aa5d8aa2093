# What the shared methods need to know of a result of fit_exceedances(); see estimator_of().

estimator_exceedances_fit <- list(
  refit = function(fit, changes) {
    # A new probability would else be overruled by the old threshold.
    if ("probability" %in% names(changes)) fit$arguments["threshold"] <- list(NULL)
    refit_dependence(fit, changes, fit_exceedances)
  },
  declared = function(fit) estimator_fit$declared(fit),
  objective = function(fit, name) {
    at_estimate(exceedances_objective(events_problem_of(fit), fit$integration), fit)
  },
  resampler = function(fit) events_resampler(fit),
  basis = function(fit) {
    list(
      estimators = fit$estimator, "risks or thresholds" = fit[c("risk", "threshold")],
      "data, margins or clusters" = fit$x, "pairs or weights" = events_problem_of(fit)$pairs
    )
  },
  nesting = function(small, large) {
    own <- model_embedding(small, large)
    if (!is.null(own)) restrictions_from(own)
  },
  gain = function(small, large) {
    (if (is.null(c(small$noise, large$noise))) plain_gain else events_gain)(small, large)
  }
)

# Its warnings were given with the fit.
events_problem_of <- function(fit) {
  suppressWarnings(events_problem(fit$arguments, new_control(fit$arguments$threads, FALSE)))
}

# The difference between two simulated log-likelihoods, on the same random numbers.
events_gain <- function(small, large) {
  problems <- lapply(list(small, large), events_problem_of)
  gains <- vapply(1:4, function(k) {
    diff(unlist(Map(function(fit, problem) {
      values <- replace(fit$integration$near, names(fit$estimate), fit$estimate)
      integration <- list(seed = (large$integration$seed + k * pi) %% 1, near = values)
      total_at(exceedances_objective(problem, integration, 2), values)
    }, list(small, large), problems)))
  }, 0)
  list(value = mean(gains), se = stats::sd(gains) / 2)
}

events_resampler <- function(fit) {
  arguments <- fit$arguments
  arguments[c("threads", "progress", "batch")] <- list(1L, FALSE, fit$batch)
  start <- replace(fit$integration$near, names(fit$estimate), fit$estimate)
  listed <- identical(fit$margins, "pareto") && fit$batch == 1
  draw <- if (listed) events_simulator(fit) else batch_resampler(fit)
  function() {
    changes <- draw()
    arguments[names(changes)] <- changes
    fit_events(arguments, start)
  }
}

# Each event is drawn until it is one at the sites that were observed.
events_simulator <- function(fit) {
  events <- events_problem_of(fit)$events
  sampler <- prepare_sampler(fit$model, fit$sites, threads = 1, progress = FALSE)
  function() {
    y <- fit$x
    open <- seq_len(nrow(y))
    while (length(open) > 0) {
      drawn <- rpareto_process(length(open), sampler,
        risk = fit$risk, threads = 1, progress = FALSE, threshold = fit$threshold
      )
      y[open, ] <- replace(drawn, is.na(y[open, ]), NA)
      open <- open[risk_of(t(y[open, , drop = FALSE]) / exp(events$log_u), events) <= 1]
    }
    list(x = y, threshold = fit$threshold, decluster = 0)
  }
}

batch_resampler <- function(fit) {
  x <- fit$arguments$x
  margins <- fit$margins
  if (is.character(margins)) {
    return(function() list(x = undated_rows(x, resampled_rows(x, fit$batch))))
  }
  own <- place_in_margins(x, margins)$rows
  function() {
    rows <- resampled_rows(margins$arguments$x, fit$batch)
    list(
      x = undated_rows(x, stats::na.omit(match(rows, own))), margins = refit_rows(margins, rows)
    )
  }
}
