using System.Diagnostics;
using System.Globalization;
using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Experiments.Tables;
using RnS.Reports.Analysis;
using RnS.Storage;
using RnS.Testing;
using static System.FormattableString;

namespace RnS.Benchmarks;

internal sealed class FilesBenchmark()
    : Benchmark("files", "Reading, resolving, writing and analysing tables of N systems (default a million)")
{
    public override Task RunAsync(string[] arguments)
    {
        var systems = Enumerable.Range(
            0,
            arguments is [var count] ? int.Parse(count, CultureInfo.InvariantCulture) : 1_000_000
        );
        var random = new Random(1);
        using var folder = new TempFolder();
        File.WriteAllLines(
            folder["designs.csv"],
            systems
                .Select(i => Invariant($"s{i},normal,{i % 1000 * 0.25},{1 + (i % 7)}"))
                .Prepend("name,family,mean,sd")
        );
        File.WriteAllLines(
            folder["results.csv"],
            systems
                .SelectMany(i => Enumerable.Range(0, 4).Select(r => Invariant($"s{i},{r},{random.NextDouble():F6}")))
                .Prepend("system,rep,value")
        );
        var path = folder.Write(
            "e.yaml",
            "{goal: maximize, delta: 1, model: {builtin: distribution}, systems: {csv: designs.csv}}"
        );

        var resolved = Timed("Load an experiment and its table", () => ExperimentReader.Load(path, new()).Resolved);
        var study = Timed("Parse the resolved experiment", () =>
            ExperimentReader.Parse(resolved, "resolved", ModelPolicy.Local).Study
        );
        using var table = File.Create(folder["systems.csv"]);
        Timed("Write systems.csv", () =>
        {
            SystemsTable.Write(new Selection(study), table);
            return table.Seek(0, SeekOrigin.Begin);
        });
        Timed("Read systems.csv", () => SystemsTable.Read(table).Count());
        Timed("Analyse four results a system", () =>
            Analyzer.Run(new(folder["results.csv"], Goal.Maximize) { Delta = 0.1 })
        );
        return Task.CompletedTask;
    }

    private static T Timed<T>(string what, Func<T> work)
    {
        GC.Collect();
        var clock = Stopwatch.StartNew();
        var cpu = Environment.CpuUsage.TotalTime;
        var result = work();
        var cpuSeconds = (Environment.CpuUsage.TotalTime - cpu).TotalSeconds;
        Console.WriteLine(
            Invariant($"{what, -34} {clock.Elapsed.TotalSeconds, 6:F2} s  {cpuSeconds, 6:F2} s of CPU  ")
                + Invariant($"{Environment.WorkingSet >> 20, 5} MB in use")
        );
        return result;
    }
}
