# Margins and dependence in one objective. Each tuple's density gains the Jacobian of its values.

joint_objective <- function(objective, likelihood, model, link) {
  gev <- link$model
  at <- link$at
  if (sum(!is.na(link$z)) != sum(!is.na(gev$x))) {
    abort("A joint fit needs `margins` that were fitted to `x` alone. Fit them to `x` again.")
  }
  in_margins <- function(cells) {
    spread <- array(0, dim(gev$x))
    spread[at$rows, at$columns] <- cells
    spread
  }
  counts <- in_margins(cell_weights(link$z, likelihood$tuples, likelihood$weights))
  evaluator <- dependence_evaluator(model, objective$declared)
  own <- names(objective$values)
  coefficients <- names(link$values)
  objective$evaluate <- function(values, moved = NULL, floor = -Inf, carry = FALSE) {
    logs <- gev_logs(gev, values[gev$labels], !is.null(moved))
    jacobian <- rowSums(zero_at(counts * log_jacobian(logs), is.na(gev$x)))[at$rows]
    if (!all(is.finite(jacobian))) {
      return(list(terms = NaN))
    }
    likelihood$log_z[] <- logs$log_z[at$rows, at$columns]
    in_model <- if (!is.null(moved)) colSums(moved[own, , drop = FALSE] != values[own]) > 0
    nearby <- if (any(in_model)) moved[, in_model, drop = FALSE]
    result <- evaluator(likelihood, values, nearby, floor - sum(jacobian), !is.null(moved))
    result$terms <- result$terms + jacobian
    if (is.null(result$slopes)) {
      return(result)
    }
    moves <- (moved - values)[coefficients, , drop = FALSE]
    known <- gev$labels %in% coefficients
    scores <- coefficient_scores(gev, density_slopes(logs, in_margins(result$slopes), counts))
    changes <- scores[at$rows, known, drop = FALSE] %*% moves
    changes[, in_model] <- changes[, in_model] + result$changes
    information <- if (!is.null(result$information)) {
      alone <- gev_information(gev, independent_slopes(logs, sqrt(counts)))[known, known]
      information <- crossprod(moves, alone %*% moves)
      information[in_model, in_model] <- information[in_model, in_model] + result$information
      information
    }
    list(terms = result$terms, changes = changes, information = information)
  }
  charts <- objective$charts
  objective$charts <- function(values, free) c(charts(values, free), gev_charts(gev, values, free))
  objective$values <- c(objective$values, link$values)
  objective$free <- c(objective$free, coefficients)
  objective
}

# The margins with their part of a joint fit.
with_joint_estimate <- function(margins, fields) {
  at <- match(names(margins$estimate), names(fields$estimate))
  margins$estimate[] <- fields$estimate[at]
  margins$influence <- margins$interval_influence <- fields$influence[, at, drop = FALSE]
  for (name in c("covariance", "inverse_information")) {
    margins[[name]] <- fields[[name]][at, at, drop = FALSE]
  }
  shared <- c("convergence", "replicates", "sandwich")
  margins[shared] <- fields[shared]
  margins[c("loglik", "df", "joint")] <- list(NA_real_, NA_real_, TRUE)
  margins$caveats <- shape_caveat(gev_model_of(margins), margins$estimate)
  margins
}
