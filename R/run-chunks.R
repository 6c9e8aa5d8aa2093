# Runs run(job, chunk, control) for each chunk: on the `future` plan if one is set, and else here.
# With a checkpoint folder, each result is saved as it arrives, and those saved before are kept.
run_chunks <- function(run, job, count, control, checkpoint, local = FALSE, stage = "simulating") {
  store <- open_checkpoint(checkpoint, job)
  results <- lapply(seq_len(count), store$read)
  open <- which(vapply(results, is.null, NA))
  state <- new.env()
  state$done <- count - length(open)
  finish <- function(chunk, result) {
    store$write(chunk, result)
    state$done <- state$done + 1
    if (count > 1 && !is.null(control$progress)) control$progress(stage, state$done / count)
    result
  }
  own <- if (count > 1) control["threads"] else control
  results[open] <- if (local || !future_is_set()) {
    lapply(open, function(chunk) finish(chunk, run(job, chunk, own)))
  } else {
    run_on_futures(run, job, open, control["threads"], finish, checkpoint)
  }
  results
}

future_is_set <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

future_workers <- function() {
  if (future_is_set()) min(future::nbrOfWorkers(), 64) else 1
}

# The user's functions in a job.
functions_in <- function(x) {
  if (is.function(x)) list(x) else if (is.list(x)) unlist(lapply(unname(unclass(x)), functions_in))
}

run_on_futures <- function(run, job, chunks, control, finish, checkpoint) {
  # future cannot see the global variables of functions that lie inside a list.
  functions <- as.list(functions_in(job))
  names(functions) <- sprintf(".maxsim_function%d", seq_along(functions))
  uses <- future::getGlobalsAndPackages(
    as.call(c(quote(list), lapply(names(functions), as.name))), list2env(as.list(functions))
  )
  launch <- function(chunk) {
    future::future(quote(do.call(.maxsim_run, .maxsim_task)),
      substitute = FALSE, packages = c("maxsim", uses$packages), seed = NULL,
      globals = c(list(.maxsim_run = run, .maxsim_task = list(job, chunk, control)), uses$globals)
    )
  }
  results <- running <- list()
  tryCatch(
    while (length(results) < length(chunks)) {
      waiting <- setdiff(chunks, as.integer(c(names(results), names(running))))
      for (chunk in utils::head(waiting, future_workers() - length(running))) {
        running[[as.character(chunk)]] <- launch(chunk)
      }
      ready <- names(Filter(future::resolved, running))
      for (name in ready) {
        results[[name]] <- finish(as.integer(name), future::value(running[[name]]))
      }
      running[ready] <- NULL
      if (length(ready) == 0) Sys.sleep(0.01)
    },
    FutureError = function(e) abort_worker(e, checkpoint)
  )
  unname(results[as.character(chunks)])
}

abort_worker <- function(error, checkpoint) {
  cure <- "Give a `checkpoint` folder to keep finished chunks across such failures."
  if (!is.null(checkpoint)) {
    cure <- "Finished chunks are saved: set the plan and the seed, and rerun."
  }
  abort("A worker of the future plan died or was lost. ", cure, "\n", conditionMessage(error))
}
