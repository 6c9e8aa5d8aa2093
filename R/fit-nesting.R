# Whether one fit is a special case of another. An embedding is a matrix with a row for each free
# parameter of the larger, and a column for each of the smaller: the directions in which it can
# move.

restrictions_from <- function(embedding) {
  known <- rowSums(is.na(embedding)) == 0
  parts <- qr(embedding[known, , drop = FALSE], tol = 1e-12)
  null <- qr.Q(parts, complete = TRUE)[, seq_len(sum(known)) > parts$rank, drop = FALSE]
  restrictions <- matrix(0, ncol(null), length(known))
  restrictions[, known] <- t(null)
  restrictions
}

block_diagonal <- function(blocks) {
  rows <- rep(seq_along(blocks), vapply(blocks, nrow, 0L))
  columns <- rep(seq_along(blocks), vapply(blocks, ncol, 0L))
  result <- matrix(0, length(rows), length(columns))
  for (k in seq_along(blocks)) result[rows == k, columns == k] <- blocks[[k]]
  result
}

# The two models' dependence, but for the numbers that coef() reports.
have_one_kernel <- function(small, large) {
  form <- function(model) {
    kernel <- model_kernel(model)
    if (is.null(kernel)) {
      return(dependence_of(model))
    }
    list(
      kernel$family, if (!kernels[[kernel$family]]$stationary) kernel$range,
      if (is.matrix(kernel$anisotropy)) kernel$anisotropy
    )
  }
  identical(form(small), form(large), ignore.environment = TRUE)
}

model_embedding <- function(small, large) {
  family <- family_of(small$model)
  renamed <- family$within[[large$model$family]]
  related <- !is.null(renamed) || identical(small$model$family, large$model$family)
  if (!related || !have_one_kernel(small$model, large$model)) {
    return(NULL)
  }
  ours <- declared_parameters(small$model, small$sites)
  theirs <- declared_parameters(large$model, large$sites)
  values <- c(vapply(ours, `[[`, 0, "value"), family$implied)
  meets <- vapply(names(values), function(name) {
    own <- name %in% names(theirs) || !name %in% names(renamed)
    if (own) names(theirs) == name else grepl(paste0("^", renamed[[name]], "$"), names(theirs))
  }, logical(length(theirs)))
  meets <- matrix(meets, length(theirs), dimnames = list(names(theirs), names(values)))
  is_neutral <- function(declared) is.na(declared$neutral) || declared$value == declared$neutral
  free <- names(theirs) %in% names(large$estimate)
  moving <- names(values) %in% names(small$estimate)
  agree <- vapply(which(!free), function(k) {
    if (any(meets[k, ])) all(values[meets[k, ]] == theirs[[k]]$value) else is_neutral(theirs[[k]])
  }, NA)
  lost <- names(ours)[colSums(meets)[names(ours)] == 0]
  embedding <- meets[free, moving, drop = FALSE] + 0
  if (all(agree, vapply(ours[lost], is_neutral, NA), colSums(embedding) > 0)) embedding
}

# The smaller fit's linear predictors must be among the larger one's.
margins_embedding <- function(small, large) {
  if (small$by_site && !large$by_site) {
    return(NULL)
  }
  models <- lapply(list(small, large), gev_model_of)
  seen <- !is.na(large$x)
  groups <- if (large$by_site) split(which(seen), col(seen)[seen]) else list("1" = which(seen))
  blocks <- lapply(1:3, function(k) {
    own <- lapply(models, function(model) design_by_cell(model$designs[[k]], dim(seen)))
    copies <- vapply(models, function(model) if (model$by_site) ncol(seen) else 1L, 0L)
    sizes <- vapply(own, function(design) ncol(design$matrix), 0L)
    block <- matrix(NA_real_, sizes[2] * copies[2], sizes[1] * copies[1])
    for (group in names(groups)) {
      cells <- groups[[group]]
      wanted <- cbind(own[[1]]$matrix, own[[1]]$offset - own[[2]]$offset)[cells, , drop = FALSE]
      parts <- qr(own[[2]]$matrix[cells, , drop = FALSE], tol = 1e-10)
      left <- if (sizes[2] > 0) qr.resid(parts, wanted) else wanted
      if (any(colSums(left^2) > 1e-12 * colSums(wanted^2))) {
        return(NULL)
      }
      at <- Map(
        function(size, n) (seq_len(size) - 1) * n + min(as.integer(group), n), sizes, copies
      )
      block[at[[2]], ] <- 0
      if (all(sizes > 0)) block[at[[2]], at[[1]]] <- qr.coef(parts, wanted)[, seq_len(sizes[1])]
    }
    block
  })
  if (!any(vapply(blocks, is.null, NA))) block_diagonal(blocks)
}
