using RnS.Engine;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.Normal;

/// <summary>The least favourable configuration. The best system comes last, so that no tie goes its way.</summary>
internal static class Slippage
{
    public static SelectionOptions Options { get; } =
        new()
        {
            Goal = Goal.Maximize,
            Delta = 0.5,
            Confidence = 0.9,
            Seed = 1,
        };

    /// <summary>Normal outputs whose standard deviations run evenly from 1 to <paramref name="bestSd"/>.</summary>
    public static Study Study(SelectionOptions options, int k, double bestSd = 1) =>
        Synthetic.Study(options, k, (i, random) =>
            (i >= k - options.Top ? options.Delta!.Value : 0)
            + ((1 + ((bestSd - 1) * i / (k - 1))) * Synthetic.Normal(random))
        );

    public static Trials Run(SelectionOptions options, int k, int trials, double bestSd = 1) =>
        Trials.Run(Study(options, k, bestSd), trials, i => i >= k - options.Top);

    public static SelectionResult Result(Study study) => PlainLoop.Run(study).Result();

    public static string Refusal(SelectionOptions options, int k) =>
        Assert.Throws<InvalidInputException>(() => Study(options, k)).Message;
}
