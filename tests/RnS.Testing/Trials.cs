using MathNet.Numerics.Distributions;
using RnS.Engine;

namespace RnS.Testing;

/// <summary>The outcome of repeated seeded selections, and binomial tests of it.</summary>
internal sealed record Trials(int Count, int Failures, double MeanReplications)
{
    /// <summary>The chance that one check fails a procedure whose true error rate is just as claimed.</summary>
    public const double FalseAlarm = 1e-3;

    public double FailureRate => (double)Failures / Count;

    /// <summary>Runs trials 0 to <paramref name="count"/> − 1. One fails if <paramref name="isGood"/> rejects any of its picks.</summary>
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

    /// <summary>Throws if there are too many failures for an error rate of at most <paramref name="rate"/>.</summary>
    public Trials AssertErrorAtMost(double rate) => AssertTail(AtLeastAsMany(rate), FalseAlarm, $"at most {rate}");

    /// <summary>Throws if there are too many or too few failures for an error rate of <paramref name="rate"/>.</summary>
    public Trials AssertErrorNear(double rate) =>
        AssertTail(Math.Min(AtLeastAsMany(rate), Binomial.CDF(rate, Count, Failures)), FalseAlarm / 2, $"{rate}");

    private double AtLeastAsMany(double rate) => 1 - Binomial.CDF(rate, Count, Failures - 1);

    private Trials AssertTail(double tail, double level, string claim) =>
        tail >= level
            ? this
            : throw new InvalidOperationException(
                $"{Failures} failures in {Count} trials do not fit an error rate of {claim} (p = {tail:G2})."
            );
}
