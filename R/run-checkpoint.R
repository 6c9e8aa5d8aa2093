# A folder with job.rds, which describes the inputs, and chunk-<number>.rds for each finished chunk.
# Returns the functions that `read` and `write` a chunk.
open_checkpoint <- function(folder, job) {
  if (is.null(folder)) {
    return(list(read = function(chunk) NULL, write = function(chunk, result) NULL))
  }
  if (!is.character(folder) || length(folder) != 1 || is.na(folder)) {
    abort_argument("checkpoint", "the path of a folder", folder)
  }
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(folder) || file.access(folder, 2) != 0) {
    abort("`checkpoint` must be a folder that can be written to, not ", describe(folder), ".")
  }
  check_same_job(folder, job_description(job))
  path <- function(chunk) file.path(folder, paste0("chunk-", chunk, ".rds"))
  list(
    read = function(chunk) read_or_null(path(chunk)),
    write = function(chunk, result) write_atomically(result, path(chunk))
  )
}

check_same_job <- function(folder, described) {
  path <- file.path(folder, "job.rds")
  if (length(list.files(folder, "^(job|chunk-[0-9]+)[.]rds$")) == 0) {
    write_atomically(described, path)
  }
  stored <- read_or_null(path)
  changed <- Filter(function(name) !identical(stored[[name]], described[[name]]), names(described))
  if (length(changed) > 0) {
    abort(
      "`checkpoint` holds another job: it differs in ", enumerate(changed, "`", "and"),
      ". Call set.seed() as in the first run and give the same inputs, or use an empty folder."
    )
  }
}

# Functions are compared by their code and by the data that they name in their own environments.
job_description <- function(job) {
  plain <- function(x) {
    if (is.function(x)) {
      used <- if (!is.primitive(x) && !isNamespace(environment(x))) {
        names <- setdiff(all.vars(body(x)), names(formals(x)))
        mget(names, environment(x), ifnotfound = list(NULL), inherits = TRUE)
      }
      list(
        code = deparse(x),
        data = Filter(function(value) is.atomic(value) || is.data.frame(value), used)
      )
    } else if (is.list(x)) {
      lapply(unclass(x), plain)
    } else {
      x
    }
  }
  if (!is.null(job$sampler)) {
    job <- c(job$sampler[c("model", "sites", "method")], job[names(job) != "sampler"])
  }
  c(plain(job), list(format = format_version, version = getNamespaceVersion(namespace)))
}

# A file cut short by a crash counts as absent.
read_or_null <- function(path) {
  if (file.exists(path)) {
    tryCatch(readRDS(path), error = function(e) NULL, warning = function(w) NULL)
  }
}

write_atomically <- function(x, path) {
  partial <- tempfile("partial-", dirname(path))
  on.exit(unlink(partial))
  saveRDS(x, partial, compress = FALSE)
  if (!file.rename(partial, path)) abort("`checkpoint`: could not write ", describe(path), ".")
}
