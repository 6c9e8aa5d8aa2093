# Daily data on the standard Pareto scale, and the error that estimated margins carry.
#
# `pulls` are the derivatives of an objective in the margins: a change of the log value at some
# `site`, `row` and log `level` changes its total by `slope` times as much.

check_event_margins <- function(margins) {
  if (inherits(margins, "maxsim_threshold_fit")) {
    return(check_fit(margins, "margins"))
  }
  if (inherits(margins, c("maxsim_margins_fit", "maxsim_margins"))) {
    abort(
      "`margins` describe block maxima, not single values. Give fit_margins(x, threshold = , ",
      "per_block = ), or \"rank\"."
    )
  }
  if (!is_choice(margins, c("rank", "pareto"))) {
    abort_argument("margins", "\"rank\", \"pareto\" or the result of fit_margins()", margins)
  }
  margins
}

# The data `y` and, if the margins are estimates, the function that can `carry` pulls to the change
# in the total that is due to each row. Batches that only the margins have seen follow the rows.
link_to_pareto <- function(x, margins) {
  if (identical(margins, "rank")) {
    return(link_by_ranks(x))
  }
  if (!is.character(margins)) {
    return(link_by_tail(x, margins))
  }
  list(y = check_support(x, x < 0 | x == Inf, "x", "Pareto"))
}

link_by_ranks <- function(x) {
  y <- 1 / (1 - uniform_ranks(x))
  list(y = y, carry = function(pulls) carry_by_ranks(y, pulls))
}

# A value lowers the Pareto value of all below it.
carry_by_ranks <- function(y, pulls) {
  total <- numeric(nrow(y))
  for (cells in split(seq_along(pulls$site), pulls$site)) {
    own <- log(y[, pulls$site[cells[1]]])
    seen <- which(!is.na(own))
    cells <- cells[order(pulls$level[cells])]
    level <- pulls$level[cells]
    sums <- c(0, cumsum(pulls$slope[cells] * exp(level)))
    below <- function(slack) sums[findInterval(own[seen] + slack, level) + 1]
    share <- (below(-1e-9) + below(1e-9)) / 2
    total[seen] <- total[seen] - (share - mean(share)) / length(seen)
  }
  total
}

# Above the margins' threshold their fitted tail; below it, ranks.
link_by_tail <- function(x, margins) {
  at <- place_in_margins(x, margins)
  model <- gev_model_of(margins)
  cells <- array(seq_along(model$x), dim(model$x))[at$rows, at$columns, drop = FALSE]
  unknown <- colSums(!is.na(x)) > 0 & colSums(!is.na(model$x))[at$columns] == 0
  if (any(unknown)) warn("`margins` are NA at ", some_of(column_labels(x)[unknown]), ", left out.")
  x[is.na(model$x[c(cells)])] <- NA
  threshold <- rep(model$peaks$threshold[at$columns], each = nrow(x))
  logs <- cell_logs(model, margins$estimate, c(cells), pmax(c(x), threshold))
  log_unit <- log(pareto_unit(margins))
  rate <- pmin(exp(-logs$log_z - log_unit), 1)
  low <- uniform_ranks(replace(x, x > threshold, NA))
  y <- x
  y[] <- 1 / pmax(ifelse(x > threshold, rate, 1 - low * (1 - rate)), 1e-30)
  check_tail_rates(y, x > threshold, array(rate, dim(x)))
  list(y = y, carry = tail_carrier(y, margins, model, at, cells))
}

# The Pareto value of a single observation at which the block's unit Frechet value is 1.
pareto_unit <- function(margins) {
  margins$per_block * margins$extremal_index
}

check_tail_rates <- function(y, above, rate) {
  found <- colSums(above, TRUE)
  expected <- colSums(!is.na(y)) * colMeans(replace(rate, above | is.na(y), NA), TRUE)
  off <- abs(log((found + 0.5) / (expected + 0.5)))
  far <- which(off > pmax(log(2), 5 / sqrt(pmax(found, expected))))
  if (length(far) > 0) {
    warn(
      "`margins` miss the number of exceedances by a factor above 2 at ",
      count_of(length(far), "site"), " (", some_of(column_labels(y)[far[order(-off[far])]]),
      "), which distorts the dependence. Add covariates, or fit them with `by_site = TRUE`."
    )
  }
}

tail_carrier <- function(y, margins, model, at, cells) {
  delayedAssign("scores", peak_scores(model, margins$estimate))
  function(pulls) {
    cell <- cells[cbind(pulls$row, pulls$site)]
    parameters <- cell_parameters(model, margins$estimate, cell)
    value <- gev_level(parameters, pulls$level - log(pareto_unit(margins)))
    high <- which(value >= model$peaks$threshold[at$columns][pulls$site])
    logs <- cell_logs(model, margins$estimate, cell[high], value[high], with_slopes = TRUE)
    slopes <- lapply(logs[-1], `*`, pulls$slope[high])
    pull <- c(cell_scores(model, cell[high], slopes, rep(1L, length(high)), 1))
    used <- !is.na(margins$estimate) & !is.na(diag(margins$inverse_information))
    by_row <- drop(scores[, used] %*% (margins$inverse_information[used, used] %*% pull[used]))
    low <- lapply(pulls, `[`, setdiff(seq_along(cell), high))
    others <- setdiff(seq_along(by_row), at$rows)
    c(by_row[at$rows] + carry_by_ranks(y, low), rowsum(by_row[others], model$peaks$batch[others]))
  }
}
