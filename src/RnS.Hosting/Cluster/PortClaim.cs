using System.Net;
using System.Net.Sockets;

namespace RnS.Hosting.Cluster;

/// <summary>
/// Checks that a TCP port is free, and keeps other silos from it until this one listens. Orleans lets two silos share
/// a port without an error. The UDP port of the same number, on which nothing is read, serves as the lock.
/// </summary>
internal sealed class PortClaim : IDisposable
{
    /// <summary>A free TCP port may be taken for UDP, and then another is picked, up to this many times.</summary>
    private const int MaxRetries = 10;

    private readonly Socket _lock;

    private PortClaim(Socket held) => _lock = held;

    public IPEndPoint Endpoint => (IPEndPoint)_lock.LocalEndPoint!;

    /// <summary>Port 0 picks a free one.</summary>
    /// <exception cref="InvalidInputException">The port is in use, or the address is not this machine's.</exception>
    public static PortClaim Take(IPAddress address, int port, string flag)
    {
        for (var attempt = 0; ; attempt++)
        {
            var held = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            try
            {
                using var trial = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
                trial.Bind(new IPEndPoint(address, port));
                held.Bind(trial.LocalEndPoint!);
                return new(held);
            }
            catch (SocketException error)
            {
                held.Dispose();
                if (port != 0 || attempt == MaxRetries)
                {
                    throw new InvalidInputException(
                        $"Cannot listen on {new IPEndPoint(address, port)} ({flag}): {error.Message}."
                    );
                }
            }
        }
    }

    public void Dispose() => _lock.Dispose();
}
