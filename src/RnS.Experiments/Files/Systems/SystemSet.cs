using System.Runtime.CompilerServices;
using RnS.Experiments.Documents;
using RnS.Modelling;
using RnS.Models;
using RnS.Procedures;
using static System.FormattableString;

namespace RnS.Experiments.Files.Systems;

/// <summary>
/// The <c>systems</c> section in one of its forms. It is counted when read, and expanded only if it is within the
/// limits.
/// </summary>
internal abstract class SystemSet(InputErrors errors)
{
    public const int MaxParameters = 1000;
    private const double MaxBytes = 2L << 30;

    /// <summary>A message gives no count beyond this, as a double would no longer be exact.</summary>
    private const double MaxCountShown = 1e15;

    /// <summary>The content of the section in a resolved experiment.</summary>
    public abstract object Resolved { get; }

    protected InputErrors Errors => errors;

    protected double Count { get; set; }

    /// <summary>An upper estimate of the memory that names and parameters will take.</summary>
    protected double Bytes { get; set; }

    protected int Parameters { get; set; }

    /// <summary>False once an entry has been left out because of an error.</summary>
    protected bool IsComplete { get; set; } = true;

    /// <summary>Whether names differ by construction, and need no check.</summary>
    protected virtual bool HasUniqueNames => false;

    /// <summary>Null if there is no such section; also null, with errors added, if it cannot be expanded.</summary>
    public static SystemSet? Read(Section root, string? folder, ModelSpec? model, TextDecoding? decoding)
    {
        var section = root.Child("systems");
        var before = root.Errors.Count;
        SystemSet? set = root["systems"] switch
        {
            { Items: { } entries } => new SystemList(entries, root.Errors),
            _ when section?["grid"] is not null => SystemGrid.Read(section.Allow("A grid", "grid")),
            _ when section?["csv"] is not null => DesignTable.Read(
                section.Allow("A table", "csv", "sheet"),
                folder,
                model,
                decoding
            ),
            _ when section?["rows"] is not null => SystemRows.Read(section.Allow("An inline table", "columns", "rows")),
            _ => null,
        };
        if (set is null && root.Errors.Count == before && root["systems"] is { } wrong)
        {
            section?.Allow("'systems'", "grid", "csv", "columns", "rows");
            root.AddError(
                "systems",
                $"'systems' must be a list, {{grid: ...}}, {{csv: FILE}} or {{columns: ..., rows: ...}}, not {wrong}."
            );
        }

        var refusal = set switch
        {
            { Count: 0 } when root.Errors.Count == before => "There are no systems to compare.",
            { Count: > MaxCountShown } => Invariant(
                $"These are over {MaxCountShown:N0} systems, and the limit is {Problem.MaxSystems:N0}."
            ),
            { Count: > Problem.MaxSystems } => Invariant(
                $"These are {set.Count:N0} systems, and the limit is {Problem.MaxSystems:N0}."
            ),
            { Parameters: > MaxParameters } => Invariant(
                $"These systems have {set.Parameters:N0} different parameters, and the limit is {MaxParameters:N0}."
            ),
            { Bytes: > MaxBytes } =>
                "The names and parameters of these systems would take more than 2 GB. Use fewer or shorter ones.",
            _ => null,
        };
        if (refusal is not null)
        {
            root.AddError("systems", refusal);
        }

        return refusal is null && set?.Count > 0 ? set : null;
    }

    /// <summary>The systems; or null, with errors added, if names repeat or the model refuses some.</summary>
    public IReadOnlyList<SimulatedSystem>? Expand(ModelSource? model)
    {
        var before = errors.Count;
        var systems = new List<SimulatedSystem>((int)Count);
        var lines = new Dictionary<string, int>(HasUniqueNames ? 0 : (int)Count, StringComparer.Ordinal);
        var entries = Enumerate(keepsTypedText: model?.UsesTypedText == true);
        foreach (var (system, origin) in entries.TakeWhile(_ => errors.Count < before + InputErrors.SearchLimit))
        {
            if (!HasUniqueNames && !lines.TryAdd(system.Name, origin.Line))
            {
                errors.Add(
                    origin.Line,
                    Invariant($"Two systems are named {InputErrors.Quote(system.Name)}; ")
                        + Invariant($"the first is on line {lines[system.Name]}.")
                );
            }

            // Copies made by 'count' share one array of values, so only the first is checked.
            var isCopy = systems is [.., var last] && last.Values == system.Values;
            if (model is not null && !isCopy)
            {
                CheckParameters(system, origin, model);
            }

            systems.Add(system);
        }

        return errors.Count == before && IsComplete ? systems : null;
    }

    /// <summary>Each system, with the node that it came from.</summary>
    protected abstract IEnumerable<(SimulatedSystem System, Node Origin)> Enumerate(bool keepsTypedText);

    protected void Refuse(int line, string message, [CallerLineNumber] int site = 0)
    {
        IsComplete = false;
        errors.Add(line, message, "systems", site);
    }

    /// <summary>Whether the node can be a parameter's value. If not, it is refused.</summary>
    protected bool IsParameter(string key, Node node)
    {
        if (node.Value is null)
        {
            var hint =
                node.Content is null && key.All(char.IsAsciiDigit)
                    ? " If a comma here is a decimal mark, write a point."
                    : "";
            Refuse(
                node.Line,
                $"The parameter {InputErrors.Quote(key)} must be a number, text, true or false, not {node}.{hint}"
            );
        }

        return node.Value is not null;
    }

    private void CheckParameters(SimulatedSystem system, Node origin, ModelSource model)
    {
        foreach (var error in model.Check(system))
        {
            var message = error.Message.Contains($"'{system.Name}'", StringComparison.Ordinal)
                ? error.Message
                : $"System {InputErrors.Quote(system.Name)}: {error.Message}";
            var hint =
                system.Find(error.Key) is string text && Literal.Parse(text).Value is long or double
                    ? " Quotes make a number text: remove them."
                    : "";
            errors.Add((origin.Map?[error.Key] ?? origin).Line, message + hint, error.Key);
        }
    }
}
