using System.Globalization;
using RnS.Experiments.Documents;

namespace RnS.Experiments.Files.Systems;

/// <summary>
/// Every combination of some parameters' values. A system is named by those that vary, as in <c>servers=2,buffer=7</c>.
/// </summary>
internal sealed class SystemGrid : SystemSet
{
    /// <summary>Bounds that keep a range's arithmetic exact in <see cref="decimal"/>.</summary>
    private const double MaxMagnitude = 1e15,
        MinMagnitude = 1e-15;

    /// <summary>A step below this share of the values' size is lost when they are rounded to doubles.</summary>
    private const double MinRelativeStep = 4e-16;

    private const int BytesPerValue = 8;

    private readonly List<Axis> _axes = [];
    private readonly Node _origin;

    private SystemGrid(Section grid)
        : base(grid.Errors)
    {
        _origin = new(grid.Map, grid.Line);
        foreach (var (key, node) in grid.Map.Members)
        {
            if (key == "name")
            {
                Refuse(node.Line, "A grid names its own systems, so it cannot have a parameter 'name'.");
                continue;
            }

            var axis = node.Map is { } range ? Range(key, new(range, node.Line, Errors)) : Choices(key, node);
            if (axis is not null)
            {
                _axes.Add(axis);
            }
        }

        Count = IsComplete ? _axes.Aggregate(1.0, (product, axis) => product * axis.Count) : 0;
        Parameters = _axes.Count;

        // An axis that varies also adds "key=value," to each name.
        Bytes =
            Count
            * _axes.Sum(axis =>
                BytesPerValue
                + (axis.Count > 1 ? (double)sizeof(char) * (axis.Key.Length + axis.Width + "=,".Length) : 0)
            );
    }

    public override object Resolved =>
        Map.Of(("grid", Map.Of([.. _axes.Select(axis => (axis.Key, (object?)axis.Resolved))])));

    /// <summary>
    /// Two combinations can get the same name only if a value holds a comma, which also separates the parts of a name.
    /// </summary>
    protected override bool HasUniqueNames =>
        _axes.All(axis =>
            axis.Count == 1 || axis.Resolved is not Node[] items || items.All(item => !item.Text!.Contains(','))
        );

    public static SystemGrid? Read(Section systems)
    {
        const string Allowed = "parameters with their values, as in {servers: [1, 2], buffer: {from: 1, to: 20}}";
        var grid = systems.Read("grid", Allowed, node => node.Map is { Keys.Length: > 0 } map ? map : null);
        return grid is null ? null : new(systems.Child("grid")!);
    }

    protected override IEnumerable<(SimulatedSystem, Node)> Enumerate(bool keepsTypedText)
    {
        var keys = _axes.Select(axis => axis.Key).ToArray();
        var values = _axes.ConvertAll(axis => Enumerable.Range(0, (int)axis.Count).Select(axis.ValueAt).ToArray());
        var named = Enumerable.Range(0, keys.Length).Where(a => Count == 1 || values[a].Length > 1).ToArray();
        var labels = Array.ConvertAll(named, a =>
            Array.ConvertAll(values[a], value => $"{keys[a]}={SimulatedSystem.Format(value)}")
        );
        var places = new int[keys.Length];
        var parts = new string[named.Length];
        var total = (int)Count;
        for (var i = 0; i < total; i++)
        {
            var own = new object[keys.Length];
            for (int a = keys.Length - 1, rest = i; a >= 0; a--)
            {
                (rest, places[a]) = Math.DivRem(rest, values[a].Length);
                own[a] = values[a][places[a]];
            }

            for (var part = 0; part < parts.Length; part++)
            {
                parts[part] = labels[part][places[named[part]]];
            }

            var typed = keepsTypedText ? _axes.Zip(places, (axis, place) => axis.TypedAt(place)).ToArray() : null;
            yield return (new(string.Join(',', parts), keys, own) { Typed = typed }, _origin);
        }
    }

    private Axis? Choices(string key, Node node)
    {
        var items = node.Items ?? [node];
        var allValid = true;
        foreach (var item in items)
        {
            allValid &= IsParameter(key, item);
        }

        if (!allValid)
        {
            return null;
        }

        var repeated = items
            .CountBy(item => SimulatedSystem.Format(item.Value!))
            .FirstOrDefault(pair => pair.Value > 1)
            .Key;
        if (items.Length == 0 || repeated is not null)
        {
            Refuse(
                node.Line,
                repeated is null
                    ? $"{InputErrors.Quote(key)} has no values."
                    : $"{InputErrors.Quote(key)} lists {InputErrors.Quote(repeated)} twice."
            );
            return null;
        }

        return new(
            key,
            items.Length,
            items.Max(item => SimulatedSystem.Format(item.Value!).Length),
            i => items[i].Value!,
            node.Content!
        )
        {
            TypedAt = i => TypedText.Of(items[i]),
        };
    }

    /// <summary>
    /// Steps are taken in decimal arithmetic, so that 0.1 + 2 × 0.1 is 0.3 and the end is not missed.
    /// </summary>
    private Axis? Range(string key, Section range)
    {
        var before = Errors.Count;
        range.Allow("A range", "from", "to", "step");
        var from = RangeNumber(range, "from");
        var to = RangeNumber(range, "to");
        var step = RangeNumber(range, "step") ?? Literal.Of(1L)!;
        if (Errors.Count > before)
        {
            IsComplete = false;
            return null;
        }

        static decimal Exact(Literal? bound) =>
            decimal.Parse(bound?.Text ?? "0", NumberStyles.Float, CultureInfo.InvariantCulture);
        var first = Exact(from);
        var span = Exact(to) - first;
        var stride = Exact(step);
        if (from is null || to is null || span < 0 || stride <= 0)
        {
            Refuse(
                range.Line,
                $"The range of {InputErrors.Quote(key)} needs 'from', a 'to' that is not smaller, "
                    + "and a 'step' above 0 if it has one."
            );
            return null;
        }

        var steps = (double)span / (double)stride;
        object ValueAt(int i) =>
            from.Value is long start && step.Value is long whole
                ? (object)(start + (i * whole))
                : double.Parse(
                    (first + (i * stride)).ToString(CultureInfo.InvariantCulture),
                    CultureInfo.InvariantCulture
                );
        var count = 1 + (steps > MaxMagnitude ? steps : (double)decimal.Floor(span / stride));
        if (
            count is > 1 and <= int.MaxValue
            && (double)stride < MinRelativeStep * (double)Math.Max(Math.Abs(first), Math.Abs(first + span))
        )
        {
            Refuse(range.Line, $"The step of {InputErrors.Quote(key)} is too small to tell its values apart.");
            return null;
        }

        return new(
            key,
            count,
            Math.Max(from.Text.Length, to.Text.Length) + step.Text.Length,
            ValueAt,
            Map.Of(("from", from), ("to", to), ("step", step))
        );
    }

    private static Literal? RangeNumber(Section range, string key) =>
        (Literal?)range.Read(key, "a number that is 0, or from 1e-15 to 1e15 in size", node =>
            {
                if (
                    Section.NumberOf(node) is not { } number
                    || Math.Abs(number) is not (0 or (>= MinMagnitude and <= MaxMagnitude))
                )
                {
                    return null;
                }

                return Literal.Of(node.Value is long ? node.Value : number);
            });

    /// <summary>One parameter's values. <see cref="Width"/> is about the length of the longest.</summary>
    private sealed record Axis(string Key, double Count, int Width, Func<int, object> ValueAt, object Resolved)
    {
        /// <summary>Null for the values of a range, which nobody typed.</summary>
        public Func<int, string?> TypedAt { get; init; } = _ => null;
    }
}
