using RnS.Statistics;

namespace RnS.Results;

/// <summary>
/// Tests whether successive values depend on each other, from their summaries and for outputs of any distribution.
/// </summary>
/// <remarks>
/// Von Neumann's ratio gives a correlation r = 1 − Σ(xᵢ₊₁ − xᵢ)² / 2M₂. Over all orders of n values it has mean 0
/// and a variance below v = 1/n. It is a sum of products of neighbours, none above b = (largest deviation)² / M₂, so
/// it is given Bennett's tail: the evidence, exp(λr − v(exp(λb) − 1 − λb)/b²), has a mean of about 1 at most.
/// The bound b is what keeps two rare events that happen to be neighbours from counting for much. Evidence can be
/// averaged over any samples and multiplied over independent ones, and reaches 1/α with a chance of α at most.
/// </remarks>
internal static class SerialDependence
{
    /// <summary>
    /// Markov's inequality puts false alarms at 1 in 200 at most, and it is far from tight. Measured, they are below 1
    /// in 1,000.
    /// </summary>
    private const double LeastEvidence = 200;

    private const int LeastCount = 4;

    /// <summary>
    /// The correlations that are looked for. One below half of the smallest, which does little harm, never counts.
    /// </summary>
    private static readonly double[] Correlations = [0.25, 0.5, 0.9, -0.5];

    /// <param name="pick">The sample that matters most. It gets as much weight as all samples do on average.</param>
    /// <param name="samples">All samples.</param>
    /// <param name="areIndependent">Whether the samples share no randomness, so that their evidence adds up.</param>
    public static bool IsShown(in Summary pick, IReadOnlyCollection<Summary> samples, bool areIndependent)
    {
        var evidence = 0.0;
        var terms = 0;
        foreach (var correlation in Correlations)
        {
            var sum = 0.0;
            var logProduct = 0.0;
            foreach (var sample in samples)
            {
                var log = LogEvidence(sample, correlation);
                sum += Math.Exp(log);
                logProduct += log;
            }

            evidence += Math.Exp(LogEvidence(pick, correlation)) + (sum / Math.Max(1, samples.Count));
            terms += 2;
            if (areIndependent)
            {
                evidence += Math.Exp(logProduct);
                terms++;
            }
        }

        return evidence / terms >= LeastEvidence;
    }

    private static double LogEvidence(in Summary sample, double correlation)
    {
        if (sample.N < LeastCount || Summary.IsRounding(sample.Variance, Math.Abs(sample.Mean)))
        {
            return 0;
        }

        var observed = Math.Sign(correlation) * (1 - (sample.SquaredSteps / (2 * sample.M2)));
        var deviation = Math.Max(sample.High.Value - sample.Mean, sample.Low.Value + sample.Mean);
        var bound = deviation * deviation / sample.M2;
        var variance = 1.0 / sample.N;

        // This λ gives the most evidence if the correlation is the one looked for. Then exp(λb) − 1 is the ratio.
        var ratio = Math.Abs(correlation) * bound / variance;
        var logGrowth = Math.Log(1 + ratio);
        var lambda = logGrowth / bound;
        var logMgf = variance * (ratio - logGrowth) / (bound * bound);

        // Bennett's series takes the third cumulant at its worst, vb. It is known, from the skewness of the values.
        var skew = sample.M3 / sample.M2 / Math.Sqrt(sample.M2);
        var thirdCumulant = variance * Math.Min(bound, skew * skew);
        logMgf -= ((variance * bound) - thirdCumulant) * lambda * lambda * lambda / 6;
        return (lambda * observed) - logMgf;
    }
}
