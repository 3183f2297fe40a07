using RnS.Experiments.Documents;
using static System.FormattableString;

namespace RnS.Experiments.Files.Systems;

/// <summary>
/// Systems written one by one: a name, or <c>{name, ...parameters}</c> with an optional <c>count</c>.
/// </summary>
internal sealed class SystemList : SystemSet
{
    private readonly List<(Node Entry, string Name, long? Count)> _entries = [];

    public SystemList(Node[] entries, InputErrors errors)
        : base(errors)
    {
        HashSet<string> parameters = ["name", "count"];
        foreach (var node in entries)
        {
            var map = node.Map ?? new(["name"], [node]);
            var section = new Section(map, node.Line, errors);
            var count = map["count"] is null ? null : section.Integer("count", 1);
            var isValid = true;
            foreach (var (key, value) in map.Members)
            {
                isValid &= key is "name" or "count" || IsParameter(key, value);
            }

            if (map["name"] is not { Text: { Length: > 0 } name } named)
            {
                Refuse(node.Line, "Each system needs a name, as in {name: small, servers: 2}.");
            }
            else if (!isValid || section.HasError("count"))
            {
                IsComplete = false;
            }
            else
            {
                // As text, a name such as 1.10 or True keeps its spelling in JSON.
                map = named.Content is string ? map : map.With("name", named with { Content = name });
                map = count is null ? map : map.With("count", new(Literal.Of(count), node.Line));
                _entries.Add((node with { Content = map }, name, count));
                parameters.UnionWith(map.Keys);
                Count += count ?? 1;
                Bytes += (double)sizeof(char) * name.Length * (count ?? 1);
            }
        }

        Parameters = parameters.Count(key => key is not ("name" or "count"));
    }

    public override object Resolved => _entries.Select(entry => entry.Entry).ToArray();

    protected override IEnumerable<(SimulatedSystem, Node)> Enumerate(bool keepsTypedText)
    {
        string[] keys = [];
        foreach (var (entry, name, count) in _entries)
        {
            var parameters = entry.Map!.Members.Where(member => member.Key is not ("name" or "count")).ToArray();
            keys = keys.SequenceEqual(parameters.Select(member => member.Key))
                ? keys
                : Array.ConvertAll(parameters, member => member.Key);
            var values = Array.ConvertAll(parameters, member => member.Value.Value!);
            var typed = keepsTypedText ? Array.ConvertAll(parameters, member => TypedText.Of(member.Value)) : null;
            for (var copy = 1; copy <= (count ?? 1); copy++)
            {
                yield return (
                    new(count is null ? name : Invariant($"{name}-{copy}"), keys, values) { Typed = typed },
                    entry
                );
            }
        }
    }
}
