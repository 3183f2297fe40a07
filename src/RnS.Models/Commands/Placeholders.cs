using System.Globalization;
using System.Text.RegularExpressions;
using RnS.Settings;
using RnS.Streams;

namespace RnS.Models.Commands;

/// <summary>
/// The <c>{name}</c> in an argument. <c>{{name}}</c> stands for the text <c>{name}</c>, and braces around anything that
/// is neither a parameter nor a plain word, as in JSON or awk, are left alone.
/// </summary>
internal static partial class Placeholders
{
    private static readonly string[] ReservedNames = ["system", "replication", "seed", "seed31"];

    /// <summary>Whether an argument holds anything in the form of a placeholder.</summary>
    public static bool AnyIn(string argument) => Names([argument]).Any(IsWord);

    public static bool AnySeedIn(IEnumerable<string> arguments) =>
        Names(arguments).Any(name => name is "seed" or "seed31");

    public static IEnumerable<string> Names(IEnumerable<string> arguments) =>
        arguments
            .SelectMany(argument => Braces().Matches(argument))
            .Where(match => match.Groups["name"].Success)
            .Select(match => match.Groups["name"].Value)
            .Distinct();

    public static IEnumerable<ValidationError> Check(IEnumerable<string> names, SimulatedSystem system)
    {
        foreach (var name in names)
        {
            var value = system.Find(name);
            var isReserved = ReservedNames.Contains(name);
            if (value is not null && isReserved)
            {
                yield return new(
                    name,
                    $"RnS fills in {{{name}}} itself, so the parameter '{name}' would never reach the command; "
                        + "rename it."
                );
            }
            else if (value is null && !isReserved && IsWord(name))
            {
                yield return new(
                    name,
                    $"The command uses {{{name}}}, but there is no such parameter. "
                        + Spelling.Suggest(name, system.Keys.Concat(ReservedNames))
                );
            }
            else if ((name == "system" ? system.Name : value as string)?.Contains('\0') == true)
            {
                yield return new(name, $"'{name}' holds a NUL character, which no argument can.");
            }
        }
    }

    /// <summary>
    /// Replaces in one pass, so that braces in a value stay as they are. The program's own name is not touched.
    /// </summary>
    public static string[] Fill(
        IReadOnlyList<string> command,
        SimulatedSystem system,
        StreamFamily streams,
        long replication
    )
    {
        string Replace(Match match)
        {
            if (match.Groups["text"].Success)
            {
                return match.Groups["text"].Value;
            }

            return match.Groups["name"].Value switch
            {
                "system" => system.Name,
                "replication" => replication.ToString(CultureInfo.InvariantCulture),
                "seed" => streams.Seed53(replication).ToString(CultureInfo.InvariantCulture),
                "seed31" => streams.Seed31(replication).ToString(CultureInfo.InvariantCulture),
                var name => system.Find(name) is { } value ? SimulatedSystem.Format(value) : match.Value,
            };
        }

        return [command[0], .. command.Skip(1).Select(argument => Braces().Replace(argument, Replace))];
    }

    private static bool IsWord(string name) =>
        (char.IsLetter(name[0]) || name[0] == '_') && name.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.');

    [GeneratedRegex(@"\{(?<text>\{[^{}]+\})\}|\{(?<name>[^{}]+)\}")]
    private static partial Regex Braces();
}
