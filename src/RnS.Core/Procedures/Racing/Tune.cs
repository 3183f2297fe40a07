namespace RnS.Procedures.Racing;

internal static class Tune
{
    public static double Skew = 15, Cand = 2, Share = 0.8, Lead = 1.5, LeadMin = 1.25, LeadMax = 4, Growth = 1.25;
    public static int N0 = 5;
    public static (double, double)[] U = [(1, 0.4), (30, 0.6)], L = [(30, 0.3), (1000, 0.7)], P = [(3, 0.1), (60, 0.9)];
}
