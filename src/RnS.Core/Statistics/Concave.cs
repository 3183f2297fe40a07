namespace RnS.Statistics;

/// <summary>
/// Maxima of concave functions that may be −∞ or NaN to the right of their domain, as Legendre transforms are.
/// Math.NET's searches refuse such values, and step outside the interval that they are given.
/// </summary>
internal static class Concave
{
    private const int GoldenSteps = 32;
    private const int MostDoublings = 64;

    /// <summary>Golden-section search, to about 1e-7 of the interval. The ends are never evaluated.</summary>
    public static double ArgMax(Func<double, double> f, double low, double high)
    {
        var ratio = (Math.Sqrt(5) - 1) / 2;
        var left = high - (ratio * (high - low));
        var right = low + (ratio * (high - low));
        var atLeft = f(left);
        var atRight = f(right);
        for (var step = 0; step < GoldenSteps; step++)
        {
            if (atRight > atLeft)
            {
                low = left;
                left = right;
                atLeft = atRight;
                right = low + (ratio * (high - low));
                atRight = f(right);
            }
            else
            {
                high = right;
                right = left;
                atRight = atLeft;
                left = high - (ratio * (high - low));
                atLeft = f(left);
            }
        }

        return atRight > atLeft ? right : left;
    }

    /// <summary>
    /// The supremum over x ≥ 0 of a function with f(0) = 0, looked for within a factor of 2⁶⁴ of
    /// <paramref name="guess"/>.
    /// </summary>
    public static double Supremum(Func<double, double> f, double guess)
    {
        var x = guess;
        for (var step = 0; step < MostDoublings && !(f(x) > f(x / 2)); step++)
        {
            x /= 2;
        }

        for (var step = 0; step < MostDoublings && f(2 * x) > f(x); step++)
        {
            x *= 2;
        }

        // Unlike Math.Max, this comparison also turns NaN into zero.
        var largest = f(ArgMax(f, x / 2, 2 * x));
        return largest > 0 ? largest : 0;
    }
}
