# Methods shared by fits of dependence and of margins, which both hold an `estimate`, its
# `covariance`, a `loglik` with `df` effective parameters, a `convergence` report and the data `x`.

#' @export
coef.maxsim_estimate <- function(object, ...) {
  object$estimate
}

#' @export
vcov.maxsim_estimate <- function(object, ...) {
  names <- names(object$estimate)
  matrix(object$covariance, length(names), dimnames = list(names, names))
}

#' @export
nobs.maxsim_estimate <- function(object, ...) {
  nrow(object$x)
}

#' @export
logLik.maxsim_estimate <- function(object, ...) {
  structure(object$loglik, df = object$df, nobs = nobs(object), class = "logLik")
}

#' @export
print.maxsim_estimate <- function(x, ...) print_lines(x)

#' @export
summary.maxsim_estimate <- function(object, ...) {
  table <- cbind(estimate = coef(object), se = sqrt(diag(vcov(object))), stats::confint(object))
  new_object(list(heading = format(object), coefficients = table), "summary.maxsim_estimate")
}

#' @export
print.summary.maxsim_estimate <- function(x, ...) {
  cat(x$heading, "", sep = "\n")
  print(x$coefficients, digits = 4)
  invisible(x)
}

format_estimate <- function(x) {
  report <- x$convergence
  c(
    sprintf(
      "%s at %s: log-likelihood %.2f, information criterion %.2f", count_of(nrow(x$x), "replicate"),
      count_of(ncol(x$x), "site"), x$loglik, 2 * (x$df - x$loglik)
    ),
    if (report$converged) {
      paste("Converged in", count_of(report$iterations, "iteration"))
    } else {
      paste("NOT CONVERGED:", report$problem)
    }
  )
}
