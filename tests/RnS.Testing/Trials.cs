using MathNet.Numerics.Distributions;
using RnS.Engine;
using static System.FormattableString;

namespace RnS.Testing;

/// <summary>
/// The outcome of repeated seeded selections, and binomial tests of it. Each test has a claimed error rate, which it
/// rejects with a chance below <see cref="FalseAlarm"/>, and a higher rate that it catches with a chance of at least
/// <see cref="Power"/>. That is twice the claim unless <c>catches</c> says otherwise.
/// </summary>
internal sealed record Trials(int Count, int Failures, double MeanReplications)
{
    /// <summary>The chance that one check fails a procedure whose true error rate is just as claimed.</summary>
    public const double FalseAlarm = 1e-3;

    /// <summary>
    /// The least chance that a check fails a procedure whose true error rate is the one that it catches.
    /// </summary>
    public const double Power = 0.9;

    public double FailureRate => (double)Failures / Count;

    /// <summary>
    /// Runs trials 0 to <paramref name="count"/> − 1. One fails if <paramref name="isGood"/> rejects any of its
    /// picks.
    /// </summary>
    public static Trials Run(Study study, int count, Func<int, bool> isGood)
    {
        var outcomes = Enumerable
            .Range(0, count)
            .AsParallel()
            .Select(trial =>
            {
                var state = PlainLoop.Run(study, trial).State;
                return (Good: study.Procedure.Assess(state).Selected.All(isGood), state.Replications);
            })
            .ToList();
        return new(count, outcomes.Count(outcome => !outcome.Good), outcomes.Average(outcome => outcome.Replications));
    }

    /// <summary>Runs as few trials as <see cref="AssertErrorAtMost"/> accepts, and applies it.</summary>
    public static Trials RunAndAssertErrorAtMost(
        Study study,
        double rate,
        Func<int, bool> isGood,
        double? catches = null
    ) => Run(study, Needed(rate, catches), isGood).AssertErrorAtMost(rate, catches);

    /// <summary>
    /// The fewest trials that <see cref="AssertErrorAtMost"/> accepts. Failures are whole numbers, so a slightly larger
    /// count may have less power and be refused.
    /// </summary>
    public static int Needed(double rate, double? catches = null) =>
        Needed(rate, RateToCatch(rate, catches), FalseAlarm);

    /// <summary>Checks for an error rate of at most <paramref name="rate"/>.</summary>
    /// <exception cref="InvalidOperationException">There are too many failures.</exception>
    /// <exception cref="ArgumentException">There are too few trials to catch <paramref name="catches"/>.</exception>
    public Trials AssertErrorAtMost(double rate, double? catches = null)
    {
        RequirePower(rate, RateToCatch(rate, catches), FalseAlarm);
        RequireFit(AtLeast(Failures, Count, rate), FalseAlarm, Invariant($"at most {rate}"));
        return this;
    }

    /// <summary>
    /// Checks for an error rate of exactly <paramref name="rate"/>, with half the false alarms each way.
    /// </summary>
    /// <exception cref="InvalidOperationException">There are too many or too few failures.</exception>
    /// <exception cref="ArgumentException">There are too few trials to catch <paramref name="catches"/>.</exception>
    public Trials AssertErrorNear(double rate, double? catches = null)
    {
        RequirePower(rate, RateToCatch(rate, catches), FalseAlarm / 2);
        var tail = Math.Min(AtLeast(Failures, Count, rate), Binomial.CDF(rate, Count, Failures));
        RequireFit(tail, FalseAlarm / 2, Invariant($"{rate}"));
        return this;
    }

    /// <summary>The chance of <paramref name="failures"/> or more in <paramref name="count"/> trials.</summary>
    public static double AtLeast(int failures, int count, double rate) => 1 - Binomial.CDF(rate, count, failures - 1);

    private static double RateToCatch(double rate, double? catches)
    {
        var toCatch = catches ?? 2 * rate;
        if (!(rate > 0 && toCatch > rate && toCatch <= 1))
        {
            throw new ArgumentException(Invariant($"A check of an error rate of {rate} cannot catch {toCatch}."));
        }

        return toCatch;
    }

    private static double PowerOf(int count, double rate, double catches, double level)
    {
        var fewestRejected = (int)(rate * count);
        while (AtLeast(fewestRejected, count, rate) >= level)
        {
            fewestRejected++;
        }

        return AtLeast(fewestRejected, count, catches);
    }

    private static int Needed(double rate, double catches, double level) =>
        Enumerable.Range(1, int.MaxValue).First(count => PowerOf(count, rate, catches, level) >= Power);

    private void RequirePower(double rate, double catches, double level)
    {
        var power = PowerOf(Count, rate, catches, level);
        if (power < Power)
        {
            throw new ArgumentException(
                Invariant($"{Count} trials tell an error rate of {catches} from {rate} with a chance of {power:F4}, ")
                    + Invariant($"which is below {Power}. Run {Needed(rate, catches, level)}.")
            );
        }
    }

    private void RequireFit(double tail, double level, string claim)
    {
        if (!(tail >= level))
        {
            throw new InvalidOperationException(
                Invariant($"{Failures} failures in {Count} trials do not fit an error rate of {claim} (p = {tail:G2}).")
            );
        }
    }
}
