using System.Runtime.CompilerServices;
using RnS.Experiments.Documents;
using RnS.Modelling;
using RnS.Models;
using RnS.Procedures;
using static System.FormattableString;

namespace RnS.Experiments.Files.Systems;

/// <summary>The <c>systems</c> section in one of its forms. It is counted when read, and expanded only if it is within the limits.</summary>
internal abstract class SystemSet(Faults faults)
{
    public const int MaxParameters = 1000;
    private const double MaxBytes = 2L << 30;

    /// <summary>The content of the section in a resolved experiment.</summary>
    public abstract object Resolved { get; }

    protected Faults Faults => faults;

    protected double Count { get; set; }

    /// <summary>An upper estimate of the memory that names and parameters will take.</summary>
    protected double Bytes { get; set; }

    protected int Parameters { get; set; }

    /// <summary>Whether no entry had to be left out for a fault.</summary>
    protected bool IsWhole { get; set; } = true;

    /// <summary>Whether names differ by construction, and need no check.</summary>
    protected virtual bool HasUniqueNames => false;

    /// <summary>Null if there is no such section; also null, with faults added, if it cannot be expanded.</summary>
    public static SystemSet? Read(Section root, string? folder, ModelSpec? model)
    {
        var section = root.Child("systems");
        var before = root.Faults.Count;
        SystemSet? set = root["systems"] switch
        {
            { Items: { } entries } => new SystemList(entries, root.Faults),
            _ when section?["grid"] is not null => SystemGrid.Read(section.Allow("A grid", "grid")),
            _ when section?["csv"] is not null => DesignTable.Read(
                section.Allow("A table", "csv", "sheet"),
                folder,
                model
            ),
            _ when section?["rows"] is not null => SystemRows.Read(section.Allow("An inline table", "columns", "rows")),
            _ => null,
        };
        if (set is null && root.Faults.Count == before && root["systems"] is { } wrong)
        {
            section?.Allow("'systems'", "grid", "csv", "columns", "rows");
            root.Fault(
                "systems",
                $"'systems' must be a list, {{grid: ...}}, {{csv: FILE}} or {{columns: ..., rows: ...}}, not {wrong}."
            );
        }

        var refusal = set switch
        {
            { Count: 0 } when root.Faults.Count == before => "There are no systems to compare.",
            { Count: > Problem.MaxSystems } => Invariant(
                $"These are {(set.Count > 1e15 ? "over " : "")}{Math.Min(set.Count, 1e15):N0} systems, and the limit is {Problem.MaxSystems:N0}."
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
            root.Fault("systems", refusal);
        }

        return refusal is null && set?.Count > 0 ? set : null;
    }

    /// <summary>The systems; or null, with faults added, if names repeat or the model refuses some.</summary>
    public IReadOnlyList<SimulatedSystem>? Expand(ModelSource? model)
    {
        var before = faults.Count;
        var systems = new List<SimulatedSystem>((int)Count);
        var lines = new Dictionary<string, int>(HasUniqueNames ? 0 : (int)Count, StringComparer.Ordinal);
        foreach (var (system, origin) in Enumerate().TakeWhile(_ => faults.Count < before + Faults.Enough))
        {
            if (!HasUniqueNames && !lines.TryAdd(system.Name, origin.Line))
            {
                faults.Add(
                    origin.Line,
                    Invariant(
                        $"Two systems are named {Faults.Quote(system.Name)}; the first is on line {lines[system.Name]}."
                    )
                );
            }

            // Entries made by 'count' share their values, and so their flaws.
            foreach (
                var flaw in model is null || (systems is [.., var last] && last.Values == system.Values)
                    ? []
                    : model.Check(system)
            )
            {
                var message = flaw.Message.Contains($"'{system.Name}'", StringComparison.Ordinal)
                    ? flaw.Message
                    : $"System {Faults.Quote(system.Name)}: {flaw.Message}";
                var hint =
                    system.Find(flaw.Key) is string text && Literal.Parse(text).Value is long or double
                        ? " Quotes make a number text: remove them."
                        : "";
                faults.Add((origin.Map?[flaw.Key] ?? origin).Line, message + hint, flaw.Key);
            }

            systems.Add(system);
        }

        return faults.Count == before && IsWhole ? systems : null;
    }

    /// <summary>Each system, with the node that it came from.</summary>
    protected abstract IEnumerable<(SimulatedSystem System, Node Origin)> Enumerate();

    protected void Refuse(int line, string message, [CallerLineNumber] int site = 0)
    {
        IsWhole = false;
        faults.Add(line, message, "systems", site);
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
                $"The parameter {Faults.Quote(key)} must be a number, text, true or false, not {node}.{hint}"
            );
        }

        return node.Value is not null;
    }
}
