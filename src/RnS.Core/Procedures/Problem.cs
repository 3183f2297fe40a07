using RnS.Modelling;
using RnS.Settings;

namespace RnS.Procedures;

/// <summary>
/// A selection as a procedure sees it. Systems are numbered 0 to K − 1 in the order of their names, so the lower
/// index wins a tie. Values are oriented: outputs are multiplied by <see cref="Sign"/>, and larger is always better.
/// <see cref="Law"/> gives a system's raw distribution, or null where the model does not know it.
/// </summary>
internal sealed record Problem(SelectionOptions Options, int K, Func<int, OutputLaw?> Law)
{
    public const int MaxSystems = Limits.MaxSystems;

    public double Alpha => 1 - Options.Confidence;

    /// <summary>Present for every procedure that is not fixed-budget.</summary>
    public double Delta
    {
        get
        {
            if (Options.Delta is not { } delta)
            {
                throw new InvalidOperationException("This selection has no delta.");
            }

            return delta;
        }
    }

    /// <summary>ln((k − 1)/α): the exponent that each rival's tail bound must reach.</summary>
    public double LogRivalsOverAlpha => Math.Log((K - 1) / Alpha);

    public int Top => Options.Top;

    public double Sign => Options.Goal == Goal.Maximize ? 1 : -1;

    /// <summary>The bounds of the oriented values: the user's range, or those of an indicator.</summary>
    public (double Low, double High)? Range
    {
        get
        {
            var bounds = Options.Measure.IsProbability ? (0, 1) : Options.Range;
            if (bounds is not var (low, high))
            {
                return null;
            }

            return Sign > 0 ? (low, high) : (-high, -low);
        }
    }

    public string? Text(Setting setting) => setting.Text(Options.ProcedureOptions);

    public double? Number(Setting setting) => setting.Number(Options.ProcedureOptions);

    public int? Integer(Setting setting) => (int?)Number(setting);
}
