using System.Text.RegularExpressions;

namespace RnS.Models.Commands;

/// <summary>Recognises common mistakes in a failed command and in what it complained of.</summary>
internal static partial class FailureHints
{
    public static IEnumerable<string> For(CommandModel model, SimulatedSystem system, string complaint)
    {
        foreach (var (wanted, key) in ParameterAliases.Misspelt(system, complaint).Take(1))
        {
            yield return $"it mentions '{wanted}', but the parameter is spelt '{key}'. "
                + "Rename it in the table or experiment, and start a new run.";
        }

        if (model.GetsLongSeed && SeedTooLarge().IsMatch(complaint))
        {
            yield return "'seed' has 53 bits, which is too many for numpy.random.seed, R's set.seed and the like. "
                + "Give them 'seed31'.";
        }

        // An argument of several lines, such as a script, is left out, as it has its line ends and tabs on purpose.
        var spec = model.Spec;
        if (spec.Arguments.Any(argument => BackslashEscapes.AnyIn(argument) && !argument.Contains('\n')))
        {
            yield return $"an argument holds a control character. {BackslashEscapes.Advice}";
        }

        if (
            spec.HasScratchFolder && spec.Arguments.Skip(1).FirstOrDefault(name => IsOutOfReach(name, spec)) is { } file
        )
        {
            yield return $"the program runs in a folder of its own. For the model's '{file}', "
                + $"write {{{Placeholders.ModelDirectory}}}/{file}.";
        }
    }

    private static bool IsOutOfReach(string name, CommandSpec spec) =>
        !Path.IsPathRooted(name)
        && File.Exists(Path.Combine(spec.Directory, name))
        && name != spec.Read
        && spec.Templates.All(template => template.Target != name);

    [GeneratedRegex(
        @"seed.{0,80}(2\*\*32|2\^3[12]|32.bit|4294967295|2147483647|range|valid integer|too (large|big)|overflow)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SeedTooLarge();
}
