namespace RnS.Statistics;

/// <summary>Functions whose library versions lose digits.</summary>
internal static class Precise
{
    /// <summary>
    /// eˣ − 1, as 2t/(1 − t) with t = tanh(x/2) near zero. There Math.NET's gives only seven digits, and .NET's
    /// fewer.
    /// </summary>
    public static double ExpLessOne(double x)
    {
        if (Math.Abs(x) < 1)
        {
            var t = Math.Tanh(x / 2);
            return 2 * t / (1 - t);
        }

        return Math.Exp(x) - 1;
    }
}
