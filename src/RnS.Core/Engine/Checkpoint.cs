using System.Runtime.InteropServices;
using RnS.Procedures;
using RnS.Statistics;

namespace RnS.Engine;

/// <summary>
/// Turns a selection into frames and back. A full frame holds everything; each later one holds only what changed
/// since the frame before. Checksums and atomic writes are the store's job.
/// </summary>
internal sealed class Checkpoint(Selection selection)
{
    public const int Format = 1;

    private readonly Dictionary<int, int> _savedValues = [];
    private Round? _savedRound;
    private IReadOnlyList<Order>? _savedOrders;

    private enum Pass : byte
    {
        Unchanged,
        WholeRound,
        Cut,
    }

    public byte[] Save(bool full)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        var state = selection.State;
        if (full)
        {
            _savedValues.Clear();
            (_savedRound, _savedOrders) = (null, null);
        }

        writer.Write(Format);
        writer.Write(state.Count);
        writer.Write(state.Rounds);
        writer.Write((byte)selection.Phase);
        WriteRound(writer);
        WriteEach(writer, state.Changes, full ? Enumerable.Range(0, state.Count).Where(i => state[i].N > 0) : null, i =>
            WriteSystem(writer, i)
        );
        writer.Write(state.Columns.Count);
        foreach (var (name, column) in state.Columns)
        {
            writer.Write(name);
            writer.Write(column.Length);
            var set = Enumerable.Range(0, column.Length).Where(i => BitConverter.DoubleToInt64Bits(column[i]) != 0);
            WriteEach(writer, column.Changes, full ? set : null, i => writer.Write(column[i]));
        }

        return stream.ToArray();
    }

    /// <summary>Applies a full frame to a new selection, and then each later frame in turn.</summary>
    /// <exception cref="InvalidInputException">The frame is of a later format, or of another experiment.</exception>
    public void Load(ReadOnlyMemory<byte> frame)
    {
        using var reader = new BinaryReader(new MemoryStream(frame.ToArray()));
        var state = selection.State;
        if (reader.ReadInt32() is not Format and var format)
        {
            throw new InvalidInputException(
                $"The checkpoint has format {format}, and this RnS reads format {Format}. Upgrade RnS."
            );
        }

        if (reader.ReadInt32() is var systems && systems != state.Count)
        {
            throw new InvalidInputException(
                $"The checkpoint is of {systems} systems, but the experiment has {state.Count}."
            );
        }

        state.Rounds = reader.ReadInt32();
        ReadRound(reader, (Phase)reader.ReadByte());
        ReadEach(reader, state.Changes, i => ReadSystem(reader, i));
        for (var columns = reader.ReadInt32(); columns > 0; columns--)
        {
            var column = state.Column(reader.ReadString(), reader.ReadInt32());
            ReadEach(reader, column.Changes, i => column[i] = reader.ReadDouble());
        }
    }

    private static void WriteEach(
        BinaryWriter writer,
        ChangeSet changes,
        IEnumerable<int>? everything,
        Action<int> write
    )
    {
        var changed = changes.Take();
        foreach (var index in everything ?? changed)
        {
            writer.Write7BitEncodedInt(index + 1);
            write(index);
        }

        writer.Write7BitEncodedInt(0);
    }

    private static void ReadEach(BinaryReader reader, ChangeSet changes, Action<int> read)
    {
        while (reader.Read7BitEncodedInt() - 1 is >= 0 and var index)
        {
            read(index);
        }

        changes.Take();
    }

    private static void WriteNumbers(BinaryWriter writer, ReadOnlySpan<double> numbers)
    {
        writer.Write7BitEncodedInt(numbers.Length);
        writer.Write(MemoryMarshal.AsBytes(numbers));
    }

    private static double[] ReadNumbers(BinaryReader reader)
    {
        var length = reader.Read7BitEncodedInt();
        var numbers = length == 0 ? [] : new double[length];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return numbers;
    }

    private static void WriteOrders(BinaryWriter writer, IReadOnlyList<Order> orders)
    {
        writer.Write(orders.Count);
        foreach (var order in orders)
        {
            writer.Write7BitEncodedInt(order.System);
            writer.Write7BitEncodedInt64(order.Target);
            writer.Write(order.MayStop);
        }
    }

    private static Order[] ReadOrders(BinaryReader reader)
    {
        var orders = new Order[reader.ReadInt32()];
        for (var i = 0; i < orders.Length; i++)
        {
            orders[i] = new(reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt64(), reader.ReadBoolean());
        }

        return orders;
    }

    private void WriteRound(BinaryWriter writer)
    {
        var unchanged =
            ReferenceEquals(_savedRound, selection.Round) && ReferenceEquals(_savedOrders, selection.Orders);
        var pass =
            unchanged ? Pass.Unchanged
            : selection.IsWholeRound ? Pass.WholeRound
            : Pass.Cut;
        writer.Write((byte)pass);
        if (pass != Pass.Unchanged)
        {
            WriteOrders(writer, selection.Round.Orders);
            WriteNumbers(writer, selection.Round.Parameters);
            writer.Write(selection.Round.WantsSampleStatistics);
        }

        if (pass == Pass.Cut)
        {
            WriteOrders(writer, selection.Orders);
        }

        (_savedRound, _savedOrders) = (selection.Round, selection.Orders);
    }

    private void ReadRound(BinaryReader reader, Phase phase)
    {
        var pass = (Pass)reader.ReadByte();
        if (pass != Pass.Unchanged)
        {
            _savedRound = new(ReadOrders(reader))
            {
                Parameters = ReadNumbers(reader),
                WantsSampleStatistics = reader.ReadBoolean(),
            };
            _savedOrders = pass == Pass.Cut ? ReadOrders(reader) : _savedRound.Orders;
        }

        selection.Restore(phase, _savedRound!, _savedOrders!);
    }

    private void WriteSystem(BinaryWriter writer, int system)
    {
        var summary = selection.State[system];
        writer.Write7BitEncodedInt64(summary.N);
        writer.Write(summary.Mean);
        writer.Write(summary.M2);
        writer.Write(summary.M3);
        writer.Write((byte)summary.Traits);
        WriteNumbers(writer, selection.State.Values(system)[_savedValues.GetValueOrDefault(system)..]);
        WriteNumbers(writer, selection.State.SampleStatistics(system));
        NoteValuesSaved(system);
    }

    private void ReadSystem(BinaryReader reader, int system)
    {
        var summary = new Summary(
            reader.Read7BitEncodedInt64(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            (Traits)reader.ReadByte()
        );
        selection.State.Record(system, summary, ReadNumbers(reader));
        if (ReadNumbers(reader) is { Length: > 0 } statistics)
        {
            selection.State.RecordSampleStatistics(system, statistics);
        }

        NoteValuesSaved(system);
    }

    private void NoteValuesSaved(int system)
    {
        if (selection.State.Values(system).Length is > 0 and var count)
        {
            _savedValues[system] = count;
        }
    }
}
