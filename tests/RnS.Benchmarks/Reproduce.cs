using RnS.Settings;
using RnS.Testing.Reproductions;

namespace RnS.Benchmarks;

/// <summary>Prints a Markdown table for each reproduction, and fails on a mismatch that has no explanation.</summary>
internal sealed class Reproduce() : Benchmark("reproduce", "the papers' figures beside ours; takes the name of one set")
{
    public override bool IsSpeed => false;

    public override Task RunAsync(string[] arguments)
    {
        var names = Reproduction.All.Select(reproduction => reproduction.Name).ToList();
        if (arguments.Except(names).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"There is no reproduction '{unknown}'. {Spelling.Suggest(unknown, names)}");
            Environment.Exit(2);
        }

        var unexplained = Reproduction
            .All.Where(reproduction => arguments.Length == 0 || arguments.Contains(reproduction.Name))
            .Sum(Print);
        if (unexplained > 0)
        {
            Console.Error.WriteLine($"Figures that differ with no explanation: {unexplained}.");
            Environment.Exit(1);
        }

        return Task.CompletedTask;
    }

    /// <summary>Returns how many mismatches have no explanation.</summary>
    private static int Print(Reproduction reproduction)
    {
        Console.WriteLine($"\n### {reproduction.Name}: {reproduction.Source}\n");
        Console.WriteLine(
            "| Item | Published | Ours ± standard error | Allowed difference | Verdict |\n"
                + "| --- | --- | --- | --- | --- |"
        );
        var notes = new List<string>();
        var unexplained = 0;
        foreach (var figure in reproduction.Figures(quick: false))
        {
            if (figure is { Agrees: false, Explanation: { } note } && !notes.Contains(note))
            {
                notes.Add(note);
            }

            var verdict = figure switch
            {
                { Agrees: true } => "agrees",
                { Explanation: null } => "DIFFERS",
                _ => $"differs, note {notes.IndexOf(figure.Explanation) + 1}",
            };
            var noise = figure.StandardError > 0 ? $" ± {Round(figure.StandardError, 2)}" : "";
            Console.WriteLine(
                $"| {figure.Item} | {Round(figure.Published, 6)} | {Round(figure.Ours, 5)}{noise} | "
                    + $"{Round(figure.Allowance, 2)} | {verdict} |"
            );
            unexplained += figure.IsAccountedFor ? 0 : 1;
        }

        foreach (var (index, note) in notes.Index())
        {
            Console.WriteLine($"\nNote {index + 1}: {note}");
        }

        return unexplained;
    }

    private static string Round(double value, int digits) =>
        Math.Abs(value) >= Math.Pow(10, digits - 1) ? $"{value:F0}" : value.ToString($"G{digits}", null);
}
