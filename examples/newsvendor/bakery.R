# A month at a bakery, as a long-lived RnS command. Bread that is not sold on its day is wasted.

simulate <- function(params) {
  price <- 4
  cost <- 1
  demand <- rnbinom(30, mu = 100, size = 25)
  sold <- pmin(demand, params$loaves)
  list(profit = mean(price * sold - cost * params$loaves), waste = mean(params$loaves - sold))
}

# RnS sends one request a line, and wants one answer a line, flushed.
requests <- file("stdin", open = "r", encoding = "UTF-8")
while (length(line <- readLines(requests, n = 1)) > 0) {
  request <- jsonlite::fromJSON(line)
  set.seed(request$seed31) # R takes no seed of more than 31 bits.
  answer <- list(id = request$id, outputs = simulate(request$params))
  writeLines(jsonlite::toJSON(answer, auto_unbox = TRUE, digits = NA))
  flush(stdout())
}
