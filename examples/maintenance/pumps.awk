# A stand-in for an old simulator that knows nothing of RnS: it takes arguments and prints a report.
# A pump wears out (Weibull life, shape 3, scale 1,000 hours). It is replaced when it fails, or
# more cheaply on reaching a planned age.
#
#   awk -v age=500 -v seed=1 -f pumps.awk
BEGIN {
    srand(seed)
    while (hours < 1000000) {
        life = 1000 * (-log(1 - rand())) ^ (1 / 3)
        if (life < age) { failures++; hours += life } else { planned++; hours += age }
    }
    print "PUMP REPLACEMENT STUDY"
    printf "Planned replacements: %d\n", planned
    printf "Failures:             %d\n", failures
    printf "Cost per 1000 hours:  %.4f EUR\n", 1000 * (100 * planned + 500 * failures) / hours
    print "END OF REPORT"
}
