# Intervals from the profile log-likelihood.

profile_intervals <- function(fit, parm, level, control) {
  job <- list(fit = fit, parm = parm, level = level)
  ends <- run_chunks(profile_chunk, job, length(parm), control, NULL, stage = "profiling")
  interval_matrix(ends, parm, level)
}

profile_chunk <- function(job, chunk, control) {
  fit <- job$fit
  name <- job$parm[chunk]
  k <- match(name, names(fit$estimate))
  naive <- fit$inverse_information[k, k]
  inflation <- if (fit$sandwich) sum(fit$influence[, k]^2) / naive else 1
  # A parameter that was held at its limit has no ratio of its own.
  if (isTRUE(naive == 0) && fit$sandwich) inflation <- fit$df / max(length(fit$estimate) - 1, 1)
  if (!isTRUE(inflation > 0) || !fit$convergence$converged) {
    return(c(NA_real_, NA_real_))
  }
  objective <- estimator_of(fit)$objective(fit, name)
  declared <- declarations_for(fit, name)[[1]]
  estimate <- fit$estimate[[name]]
  target <- interval_quantile(fit, job$level)
  stride <- target * sqrt(naive * inflation) * search_scale_slope(estimate, declared)
  if (!isTRUE(stride > 0) || (declared$scale != "linear" && stride > 1)) stride <- 1
  valid <- valid_range(declared, estimate)
  searched <- objective$declared[[name]]$limits
  limits <- to_search_scale(clamp(if (is.null(searched)) valid else searched, valid), declared)
  vapply(1:2, function(side) {
    root <- profile_root(objective, name, declared, inflation)
    end <- find_crossing(
      function(theta) root(theta) - target, to_search_scale(estimate, declared), -target,
      c(-stride, stride)[side], limits[side]
    )
    if (is.infinite(end)) valid[side] else from_search_scale(end, declared)
  }, 0)
}

# The square root of the scaled likelihood ratio, as a function on the parameter's search scale.
# Each fit starts from the nearest one so far.
profile_root <- function(objective, name, declared, inflation) {
  top <- total_at(objective, objective$values)
  seen <- new.env()
  seen$theta <- to_search_scale(objective$values[[name]], declared)
  seen$values <- list(objective$values)
  held <- hold_parameter(objective, name)
  fit_at <- function(theta, depth = 0) {
    near <- which.min(abs(seen$theta - theta))
    start <- replace(seen$values[[near]], name, from_search_scale(theta, declared))
    found <- climb_from(held, start, 100, max(objective$tolerance[1], 1e-5 * inflation))
    if (found$total > -Inf) {
      seen$theta <- c(seen$theta, theta)
      seen$values <- c(seen$values, list(found$values))
    } else if (depth < 8 && fit_at((theta + seen$theta[near]) / 2, depth + 1) > -Inf) {
      # The other parameters may have to follow for the data to stay possible.
      return(fit_at(theta, depth + 1))
    }
    found$total
  }
  function(theta) min(sqrt(2 * max(top - fit_at(theta), 0) / inflation), 1e3)
}

# Where f, which is `below` 0 at `from`, first rises to 0 on the way to `limit`; Inf if it does not.
find_crossing <- function(f, from, below, stride, limit) {
  for (i in 1:40) {
    if ((limit - from) * stride <= 0) break
    to <- if (abs(stride) < abs(limit - from)) from + stride else limit
    value <- f(to)
    if (value >= 0) {
      ends <- if (stride > 0) c(below, value) else c(value, below)
      return(stats::uniroot(f, sort(c(from, to)),
        f.lower = ends[1], f.upper = ends[2], tol = 1e-3 * abs(to - from)
      )$root)
    }
    from <- to
    below <- value
    stride <- 1.5 * stride
  }
  Inf
}
