using System.Globalization;
using RnS.Evaluation;
using RnS.Testing;
using RnS.Testing.Battery;

namespace RnS.Benchmarks;

/// <summary>Takes a number of trials, and words of which a case's name must have one, both optional.</summary>
internal sealed class GuaranteeBattery()
    : Benchmark("battery", "wrong picks and costs on rare, skewed and unequal outputs; fails if a guarantee does")
{
    private const int MostTrials = 4000;
    private const int FirstTrials = 8;

    /// <summary>
    /// A case gets more trials than it needs to catch twice its α, while they fit in this many replications.
    /// </summary>
    private const double ReplicationsPerCase = 2e7;

    public override bool IsSpeed => false;

    public override Task RunAsync(string[] arguments)
    {
        var hasCount = int.TryParse(arguments.FirstOrDefault(), CultureInfo.InvariantCulture, out var count);
        var words = hasCount ? arguments[1..] : arguments;
        Console.WriteLine("| Outputs | k | Delta | Trials | Wrong | 95% interval | Replications | |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | --- | ---: | --- |");
        foreach (var each in BatteryCases.All.Where(each => words.Length == 0 || words.Any(each.Name.Contains)))
        {
            Report(each, each.Run(hasCount ? count : TrialsFor(each)));
        }

        return Task.CompletedTask;
    }

    private static int TrialsFor(BatteryCase each)
    {
        var affordable = ReplicationsPerCase / each.Run(FirstTrials).MeanReplications;
        return Math.Max(Trials.Needed(each.Alpha), (int)Math.Min(affordable, MostTrials));
    }

    private static void Report(BatteryCase each, Trials trials)
    {
        var fits = Trials.AtLeast(trials.Failures, trials.Count, each.Alpha) >= Trials.FalseAlarm;
        var remark = "";
        if (each.IsBeyondReach)
        {
            remark = "not promised";
        }
        else if (!fits)
        {
            remark = "FAILED";
            Environment.ExitCode = 1;
        }

        var interval = Interval.OfRate(trials.Failures, trials.Count);
        Console.WriteLine(
            $"| {each.Name} | {each.Systems:N0} | {each.Delta} | {trials.Count:N0} | {100 * trials.FailureRate:F1}% "
                + $"| {100 * interval.Low:F1} to {100 * interval.High:F1} | {trials.MeanReplications:N0} | {remark} |"
        );
    }
}
