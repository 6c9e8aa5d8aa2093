# The size of a slant is the standard deviation of the weighted sum of the field that it defines.
# The likelihood levels off as that grows, so a fit searches in a direction and a bounded size.
largest_slant <- 1000

slant_charts <- function(model, sites, values, declared, free) {
  slants <- Filter(function(name) declared[[name]]$path[1] == "slant", free)
  if (length(slants) == 0) {
    return(list())
  }
  knots <- if (is.null(model$knots)) sites else model$knots
  linear <- inherits(model$slant, "maxsim_slant")
  design <- if (linear) cbind(1, knots$coordinates) else diag(length(model$slant))
  design <- design[, vapply(declared[slants], `[[`, 0L, "at"), drop = FALSE]
  # Coordinates far from their origin make the design all but collinear.
  parts <- qr(design, tol = 1e-12)
  if (parts$rank < length(slants)) {
    abort("The knots cannot tell the slants apart. Name some in `fixed`, or use other knots.")
  }
  basis <- qr.Q(parts)
  whitening <- function(all) {
    covariance <- field_covariances(set_parameters(model, all, declared), knots, basis)
    gram <- crossprod(basis, matrix(covariance, nrow(basis)))
    chol(gram + diag(1e-10 * max(gram), length(slants))) %*% qr.R(parts)
  }
  white <- drop(whitening(values) %*% values[slants])
  size <- sqrt(sum(white^2))
  frame <- qr.Q(qr(if (size > 0) white else rep(1, length(slants))), complete = TRUE)
  if (sum(frame[, 1] * white) < 0) frame <- -frame
  most <- c(asinh(largest_slant), rep(Inf, length(slants) - 1))
  list(new_chart(slants,
    theta = c(asinh(size), numeric(length(slants) - 1)), lower = -most, upper = most,
    bounds = rep(list(slants), length(slants)), probes = asinh(c(1, 3, 10, 30, largest_slant)),
    values = function(theta, all) {
      turn <- sqrt(sum(theta[-1]^2))
      direction <- frame %*% c(cos(turn), theta[-1] * if (turn > 0) sin(turn) / turn else 1)
      drop(backsolve(whitening(all), sinh(theta[1]) * direction))
    }
  ))
}
