# The Hessian of an objective, by differences of its gradient.

# Steps along the axes of `guess`, so that the errors are small beside each eigenvalue. A coordinate
# that is `held` at a limit steps on its own.
hessian_steps <- function(objective, guess, held) {
  steps <- diag(length(held))
  bend <- diag(guess)
  if (!all(held)) {
    parts <- eigen(guess[!held, !held, drop = FALSE], symmetric = TRUE)
    steps[!held, !held] <- parts$vectors
    bend[!held] <- parts$values
  }
  spread <- sqrt(objective$multiplicity / pmax(abs(bend), 1e-100))
  steps * rep(objective$difference * pmin(spread, 0.5), each = length(held))
}

neighbour_along <- function(objective, search, theta, step) {
  for (factor in c(1, -1, 0.03, -0.03, 1e-3, -1e-3)) {
    moved <- theta + factor * step
    if (any(moved < search$lower | moved > search$upper)) next
    found <- point_at(objective, search, moved, carry = objective$carried)
    if (found$total > -Inf) {
      return(found)
    }
  }
  list(theta = theta + step, gradient = NA_real_ * theta)
}

# Minus the Hessian as `information`; whether that is `concave` off the `held` coordinates; a
# `positive` definite matrix like it; and the `scores`, with what an earlier estimate adds to them.
shape_at <- function(objective, search, point, guess) {
  held <- at_limit(search, point)
  if (objective$carried) point <- point_at(objective, search, point$theta, carry = TRUE)
  steps <- hessian_steps(objective, guess, held)
  around <- lapply(seq_along(held), function(k) {
    neighbour_along(objective, search, point$theta, steps[, k])
  })
  differences <- function(field) {
    matrix(vapply(around, `[[`, point[[field]], field) - point[[field]], ncol = length(held))
  }
  steps <- differences("theta")
  back <- solve(steps, tol = 0)
  along <- -crossprod(steps, differences("gradient"))
  information <- crossprod(back, (along + t(along)) / 2) %*% back
  shape <- list(information = information, held = held, concave = FALSE, scores = point$scores)
  if (anyNA(information)) {
    return(shape)
  }
  if (objective$carried) {
    shape$scores <- differences("carried") %*% back
    own <- seq_len(nrow(point$scores))
    shape$scores[own, ] <- shape$scores[own, ] + point$scores
  }
  shape$concave <- is_definite(information[!held, !held, drop = FALSE])
  parts <- eigen(information, symmetric = TRUE)
  shape$positive <- parts$vectors %*% (abs(parts$values) * t(parts$vectors))
  if (shape$concave && any(held)) {
    shape$positive <- diag(abs(diag(information)), length(held))
    shape$positive[!held, !held] <- information[!held, !held]
  }
  shape
}

# Whether a matrix is positive definite by this margin, whatever the scales of its rows.
is_definite <- function(x, margin = 1e-9) {
  if (length(x) == 0 || !all(diag(x) > 0)) {
    return(length(x) == 0)
  }
  size <- sqrt(diag(x))
  min(eigen(x / outer(size, size), symmetric = TRUE, only.values = TRUE)$values) > margin
}

# Along a ridge the Hessian is rounding, of either sign. But there no term of the objective changes
# at all, which its scores show.
is_determined <- function(objective, found) {
  free <- !found$shape$held
  squares <- found$point$information
  if (is.null(squares) && objective$replicates > 2 * sum(free)) {
    squares <- crossprod(found$point$scores)
  }
  bend <- diag(found$shape$information)[free]
  found$shape$concave && all(bend > 1e-6 * objective$multiplicity) &&
    (is.null(squares) || is_definite(squares[free, free, drop = FALSE], 1e-10))
}
