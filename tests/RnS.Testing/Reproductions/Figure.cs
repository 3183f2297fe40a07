namespace RnS.Testing.Reproductions;

/// <summary>
/// A published figure beside ours. They agree if they differ by no more than <see cref="Tolerance"/>, which is in the
/// figure's units and covers its rounding and its own noise, plus the noise in ours.
/// </summary>
internal sealed record Figure(string Item, double Published, double Ours, double Tolerance)
{
    /// <summary>The two-sided normal quantile of <see cref="Trials.FalseAlarm"/>.</summary>
    private const double StandardErrors = 3.29;

    /// <summary>The standard error of <see cref="Ours"/>; 0 if it is computed and not simulated.</summary>
    public double StandardError { get; init; }

    /// <summary>Why the two are known to differ.</summary>
    public string? Explanation { get; init; }

    public double Allowance => Tolerance + (StandardErrors * StandardError);

    public bool Agrees => Math.Abs(Ours - Published) <= Allowance;

    public bool IsAccountedFor => Agrees || Explanation is not null;

    /// <summary>An error rate. Its standard error is that under the published rate, so that seeing no failure is not taken for certainty.</summary>
    public static Figure OfRate(string item, double published, Trials trials, double tolerance) =>
        new(item, published, trials.FailureRate, tolerance)
        {
            StandardError = Math.Sqrt(published * (1 - published) / trials.Count),
        };

    /// <summary>The tolerance for a published rate that was itself estimated from <paramref name="trials"/>.</summary>
    public static double NoiseOfRate(double rate, int trials) => StandardErrors * Math.Sqrt(rate * (1 - rate) / trials);

    /// <summary>The mean of independent observations, such as one from each trial.</summary>
    public static Figure OfMean(string item, double published, IEnumerable<double> observations, double tolerance)
    {
        var summary = Statistics.Summary.Of([.. observations]);
        return new(item, published, summary.Mean, tolerance) { StandardError = summary.Sd / Math.Sqrt(summary.N) };
    }
}
