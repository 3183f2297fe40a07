namespace RnS.Modelling;

/// <summary>The known distribution of a system's raw output. A moment that does not exist is infinite or NaN.</summary>
internal abstract class OutputLaw
{
    public abstract double Mean { get; }

    public abstract double Variance { get; }

    /// <summary>P(X ≤ x).</summary>
    public abstract double AtMost(double x);

    /// <summary>P(X &lt; x). Laws with atoms override it.</summary>
    public virtual double Below(double x) => AtMost(x);

    /// <summary>The least x with P(X ≤ x) ≥ p.</summary>
    public abstract double Quantile(double p);

    /// <summary>ln E[exp(θX)]: positive infinity where it diverges, NaN where it has no closed form.</summary>
    public abstract double LogMgf(double theta);

    public double Of(Measure measure) =>
        measure.Kind switch
        {
            MeasureKind.Variance => Variance,
            MeasureKind.Quantile => Quantile(measure.Argument),
            MeasureKind.Above => 1 - AtMost(measure.Argument),
            MeasureKind.Below => Below(measure.Argument),
            _ => Mean,
        };
}
