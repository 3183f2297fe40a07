namespace RnS.Testing.Reproductions;

/// <summary>
/// A known difference from a published figure: its reason, and the value that ours must have instead.
/// </summary>
internal sealed record Discrepancy(double Expected, double Tolerance, string Reason);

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

    public Discrepancy? Discrepancy { get; init; }

    /// <summary>
    /// Why ours differs from the published figure; null unless it has the value that this reason predicts.
    /// </summary>
    public string? Explanation => IsAccountedFor ? Discrepancy?.Reason : null;

    public double Allowance => Tolerance + Noise;

    public bool Agrees => Math.Abs(Ours - Published) <= Allowance;

    /// <summary>Whether ours is the value expected of it: that of its discrepancy, or else the published one.</summary>
    public bool IsAccountedFor =>
        Discrepancy is { } known ? Math.Abs(Ours - known.Expected) <= known.Tolerance + Noise : Agrees;

    private double Noise => StandardErrors * StandardError;

    /// <summary>
    /// An error rate. Its standard error is that under the published rate, so that seeing no failure is not taken for
    /// certainty.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// There are too few trials for a true rate of <paramref name="catches"/> to disagree with a chance of
    /// <see cref="Trials.Power"/>.
    /// </exception>
    public static Figure OfRate(string item, double published, Trials trials, double tolerance, double catches)
    {
        var figure = new Figure(item, published, trials.FailureRate, tolerance)
        {
            StandardError = Math.Sqrt(published * (1 - published) / trials.Count),
        };
        var fewestThatDisagree = (int)((published + figure.Allowance) * trials.Count) + 1;
        if (Trials.AtLeast(fewestThatDisagree, trials.Count, catches) < Trials.Power)
        {
            throw new ArgumentException($"'{item}' has too few trials to catch an error rate of {catches}.");
        }

        return figure;
    }

    /// <summary>The tolerance for a published rate that was itself estimated from <paramref name="trials"/>.</summary>
    public static double NoiseOfRate(double rate, int trials) => StandardErrors * Math.Sqrt(rate * (1 - rate) / trials);

    /// <summary>The mean of independent observations, such as one from each trial.</summary>
    public static Figure OfMean(string item, double published, IEnumerable<double> observations, double tolerance)
    {
        var summary = Statistics.Summary.Of([.. observations]);
        return new(item, published, summary.Mean, tolerance) { StandardError = summary.Sd / Math.Sqrt(summary.N) };
    }
}
