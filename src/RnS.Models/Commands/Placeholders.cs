using System.Globalization;
using RnS.Settings;
using RnS.Streams;

namespace RnS.Models.Commands;

/// <summary>Gives the placeholders of a program that is run once per replication their values.</summary>
internal sealed class Placeholders(CommandSpec spec)
{
    public const string ModelDirectory = "model_dir";

    /// <summary>
    /// Beside letters and digits, what a server lets into an installed model's paths and input files.
    /// </summary>
    private const string PlainPunctuation = " _-+.,=";

    private static readonly string[] RequestFields = ["system", "replication", "seed", "seed31"];

    /// <summary>Without a scratch folder the model's folder is the working one, and the name is free.</summary>
    private readonly string[] _reserved = spec.HasScratchFolder ? [.. RequestFields, ModelDirectory] : RequestFields;

    public static IEnumerable<Placeholder> In(IEnumerable<string> arguments) =>
        arguments.SelectMany(argument => PlaceholderText.OfArgument(argument).Placeholders).Distinct();

    public static IEnumerable<string> Names(IEnumerable<string> arguments) =>
        In(arguments).Select(placeholder => placeholder.Name).Distinct();

    /// <summary>Null for a placeholder that names nothing.</summary>
    public string? ValueOf(Placeholder placeholder, SimulatedSystem system, StreamFamily streams, long replication) =>
        placeholder.Name switch
        {
            "replication" => replication.ToString(CultureInfo.InvariantCulture),
            "seed" => streams.Seed53(replication).ToString(CultureInfo.InvariantCulture),
            "seed31" => streams.Seed31(replication).ToString(CultureInfo.InvariantCulture),
            ModelDirectory when spec.HasScratchFolder => spec.Directory,
            _ => TextOf(placeholder, system),
        };

    /// <summary>The value of a placeholder that the system supplies, as its name or a parameter; else null.</summary>
    public string? TextOf(Placeholder placeholder, SimulatedSystem system)
    {
        if (placeholder.Name == "system")
        {
            return system.Name;
        }

        if (KeyOf(placeholder, system) is not { } key)
        {
            return null;
        }

        return placeholder.IsAsTyped ? system.TextAsTyped(key) : system.Text(key);
    }

    /// <summary>The parameter that a placeholder stands for, in the system's own letter case; or null.</summary>
    public string? KeyOf(Placeholder placeholder, SimulatedSystem system)
    {
        var key = system.KeyFor(placeholder.Name);
        return _reserved.Contains(placeholder.Name) || system.Find(key) is null ? null : key;
    }

    /// <summary>What is wrong with a placeholder for this system, or null.</summary>
    /// <param name="placeholder">The placeholder.</param>
    /// <param name="place">Where it stands, as the subject of a sentence.</param>
    /// <param name="system">The system.</param>
    public ValidationError? Check(Placeholder placeholder, string place, SimulatedSystem system)
    {
        var name = placeholder.Name;
        var isReserved = _reserved.Contains(name);
        if (isReserved && system.Find(name) is not null)
        {
            return new(
                name,
                $"RnS fills in {{{name}}} itself, so the parameter '{name}' would never reach the command; rename it."
            );
        }

        var text = TextOf(placeholder, system);
        if (text is null)
        {
            return placeholder.IsWord && !isReserved ? Missing(name, place, system) : null;
        }

        if (text.Contains('\0'))
        {
            return new(name, $"'{name}' holds a NUL character, which no argument can.");
        }

        if (spec is { IsInstalled: true, HasScratchFolder: true } && !IsPlain(text))
        {
            return new(
                name,
                $"'{name}' goes into an installed model's files, so it may hold only letters, digits, spaces and "
                    + "_ - + . , = with no '..', and cannot be empty."
            );
        }

        return null;
    }

    /// <summary>Whether text can neither lead out of a folder nor add a line or a quote to an input file.</summary>
    private static bool IsPlain(string text) =>
        text.All(c => char.IsLetterOrDigit(c) || PlainPunctuation.Contains(c))
        && !text.Contains("..", StringComparison.Ordinal)
        && text.Trim() is not ("" or ".");

    private ValidationError Missing(string name, string place, SimulatedSystem system)
    {
        var advice =
            name == ModelDirectory
                ? "It needs 'templates' or 'read'; without them the program runs in the model's folder."
                : $"{Spelling.Suggest(name, system.Keys.Concat(_reserved))} For the text itself, write {{{{{name}}}}}.";
        return new(name, $"{place} uses {{{name}}}, but there is no such parameter. {advice}");
    }
}
