# What the shared methods need to know of a result of fit_maxima(); see estimator_of().

estimator_fit <- list(
  upgrade = function(fit) {
    defaults <- formals(fit_maxima)[c("tolerance", "iterations", "joint", "noise")]
    arguments <- c(unclass(fit)[c("x", "sites", "hits", "model", "order")], defaults, list(
      max_distance = stored_max_distance(fit), threads = getOption("maxsim.threads", 2L),
      fixed = setdiff(names(coef(fit$model)), names(fit$estimate)), progress = FALSE
    ))
    upgrade_estimate(fit, fit$order < ncol(fit$x), arguments = arguments)
  },
  refit = function(fit, changes) refit_dependence(fit, changes, fit_maxima),
  declared = function(fit) {
    declared <- declared_parameters(fit$model, fit$sites)
    if (all(c("range", "ratio", "angle") %in% names(fit$estimate))) declared$ratio$min <- 1
    declared
  },
  objective = function(fit, name) {
    problem <- problem_of(fit)
    at_estimate(problem_objective(problem, with_plans(problem$likelihood, fit$model)), fit)
  },
  resampler = function(fit) dependence_resampler(fit),
  basis = function(fit) {
    arguments <- fit$arguments
    chosen <- weighted_tuples(fit, fit$model, fit$order, arguments$max_distance, arguments$weights)
    list(
      "scales: one is a joint fit with margins" = arguments$joint,
      "data or margins" = if (arguments$joint) arguments$x else fit$x,
      "hitting scenarios" = fit$hits, "pairs or tuples" = chosen$tuples, weights = chosen$weights
    )
  },
  nesting = function(small, large) {
    own <- model_embedding(small, large)
    if (!is.null(own) && large$arguments$joint) {
      margins <- margins_embedding(small$margins, large$margins)
      own <- if (!is.null(margins)) block_diagonal(list(own, margins))
    }
    if (!is.null(own)) restrictions_from(own)
  },
  gain = function(small, large) {
    if (can_be_noisy(small) || can_be_noisy(large)) {
      common_gain(small, large)
    } else {
      plain_gain(small, large)
    }
  }
)

refit_dependence <- function(fit, changes, fitter) {
  arguments <- fit$arguments
  of_model <- names(changes) %in% setdiff(names(changes), c("", names(formals(fitter))))
  if (any(names(changes) %in% gev_names)) {
    abort("A formula belongs to the margins. Give `margins = update(margins, ...)`.")
  }
  arguments <- changed_arguments(arguments, changes[!of_model], fitter)
  if (any(of_model)) {
    arguments$model <- do.call(update, c(list(arguments$model), changes[of_model]))
  }
  do.call(fitter, arguments, quote = TRUE)
}

at_estimate <- function(objective, fit) {
  objective$values[names(fit$estimate)] <- fit$estimate
  # As in the fit, `range` stays the long axis.
  if (all(c("range", "ratio", "angle") %in% objective$free)) objective$declared$ratio$limits[1] <- 1
  objective
}

problem_of <- function(fit, integration = fit$integration) {
  arguments <- fit$arguments
  if (arguments$joint) arguments$margins <- fit$margins
  dependence_problem(arguments, new_control(arguments$threads, FALSE), integration)
}

can_be_noisy <- function(fit) {
  needs_simulation(fit$model, fit$order)
}

# Format 1 keeps the number of tuples, and so the distance that admits as many.
stored_max_distance <- function(fit) {
  n <- ncol(fit$x)
  if (fit$tuples == choose(n, fit$order)) {
    return(Inf)
  }
  count <- function(distance) {
    tuples <- .Call(C_close_tuples, list(
      coordinates = euclidean_coordinates(fit$sites), separation = distance^2,
      size = as.integer(fit$order), most = as.integer(fit$tuples)
    ))
    length(tuples) / fit$order
  }
  ends <- c(
    0, 2 * sqrt(sum(apply(euclidean_coordinates(fit$sites), 2, function(x) diff(range(x)))^2))
  )
  for (i in 1:50) ends[1 + (count(mean(ends)) == fit$tuples)] <- mean(ends)
  ends[2]
}

dependence_resampler <- function(fit) {
  arguments <- fit$arguments
  arguments[c("threads", "progress")] <- list(1L, FALSE)
  gaps <- is.na(fit$x)
  sampler <- prepare_sampler(fit$model, fit$sites, threads = 1, progress = FALSE)
  start <- vapply(declared_parameters(fit$model, fit$sites), `[[`, 0, "value")
  fitted <- inherits(fit$margins, "maxsim_margins_fit")
  if (fitted) draw_margins <- margins_resampler(fit)
  if (!fitted && !identical(fit$margins, "rank")) arguments["margins"] <- list(NULL)
  function() {
    sample <- simulate(sampler, nrow(gaps), threads = 1, progress = FALSE)
    arguments$x[] <- replace(sample$values, gaps, NA)
    if (!is.null(fit$hits)) arguments$hits <- check_hits(sample$hits, arguments$x, NULL)
    if (fitted) arguments[c("x", "margins")] <- draw_margins(arguments$x)
    refit <- fit_dependence(arguments, start)
    if (refit$convergence$converged) refit else fit_dependence(arguments)
  }
}

# The difference between two simulated log-likelihoods, on the same random numbers, and on the same
# integration rules where they have the same variables.
common_gain <- function(small, large) {
  boost <- pmax(c(small$integration$boost, 1, 1)[1:2], c(large$integration$boost, 1, 1)[1:2])
  seed <- c(large$integration$seed, 1:4 / 5)[1:4]
  gains <- vapply(1:4, function(k) {
    problems <- lapply(list(small, large), problem_of, list(seed = (seed + k * pi) %% 1))
    rules <- with_plans(at_precision(problems[[2]]$likelihood, boost), large$model)
    diff(unlist(Map(function(fit, problem) {
      likelihood <- at_precision(problem$likelihood, boost)
      alike <- can(fit$model, "latent") == can(large$model, "latent") && rules$simulated
      if (alike) likelihood[c("plans", "plan_length")] <- rules[c("plans", "plan_length")]
      objective <- problem_objective(problem, likelihood)
      total_at(objective, replace(objective$values, names(fit$estimate), fit$estimate))
    }, list(small, large), problems)))
  }, 0)
  list(value = mean(gains), se = stats::sd(gains) / 2)
}
