namespace RnS.Statistics;

/// <summary>
/// Maxima of concave functions that may be −∞ or NaN to the right of their domain, as Legendre transforms are.
/// Math.NET's searches refuse such values, and step outside the interval that they are given.
/// </summary>
internal static class Concave
{
    /// <summary>Golden-section search, to about 1e-7 of the interval. The ends are never evaluated.</summary>
    public static double ArgMax(Func<double, double> f, double low, double high)
    {
        var ratio = (Math.Sqrt(5) - 1) / 2;
        var (left, right) = (high - (ratio * (high - low)), low + (ratio * (high - low)));
        var (atLeft, atRight) = (f(left), f(right));
        for (var step = 0; step < 32; step++)
        {
            if (atRight > atLeft)
            {
                (low, left, atLeft) = (left, right, atRight);
                atRight = f(right = low + (ratio * (high - low)));
            }
            else
            {
                (high, right, atRight) = (right, left, atLeft);
                atLeft = f(left = high - (ratio * (high - low)));
            }
        }

        return atRight > atLeft ? right : left;
    }

    /// <summary>The supremum over x ≥ 0 of a function with f(0) = 0, looked for within a factor of 2⁶⁴ of <paramref name="guess"/>.</summary>
    public static double Supremum(Func<double, double> f, double guess)
    {
        var x = guess;
        for (var step = 0; step < 64 && !(f(x) > f(x / 2)); step++)
        {
            x /= 2;
        }

        for (var step = 0; step < 64 && f(2 * x) > f(x); step++)
        {
            x *= 2;
        }

        return f(ArgMax(f, x / 2, 2 * x)) is > 0 and var value ? value : 0;
    }
}
