using Grpc.Core;
using SidecarRs.Server.Protocol;

namespace SidecarRs.Server.Serving;

/// <summary>Lets a few jobs run and a bounded number wait, in the order of their arrival.</summary>
internal sealed class JobQueue(ServerSettings settings)
{
    // The first ones are running.
    private readonly List<Ticket> tickets = [];

    public Ticket Join()
    {
        lock (tickets)
        {
            if (tickets.Count >= settings.Jobs + settings.Queue)
            {
                throw Faults.Status(
                    StatusCode.ResourceExhausted,
                    $"The server is busy, with {Phrase.Count(tickets.Count, "job")} running or waiting; try again later."
                );
            }

            var ticket = new Ticket(this);
            tickets.Add(ticket);
            Admit();
            return ticket;
        }
    }

    private void Admit()
    {
        foreach (var (index, ticket) in tickets.Index())
        {
            ticket.MoveTo(Math.Max(0, index + 1 - settings.Jobs));
        }
    }

    private void Leave(Ticket ticket)
    {
        lock (tickets)
        {
            tickets.Remove(ticket);
            Admit();
        }
    }

    internal sealed class Ticket(JobQueue queue) : IDisposable
    {
        private readonly TaskCompletionSource turn = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task Turn => turn.Task;

        /// <summary>0 once the job may run.</summary>
        public int Position { get; private set; }

        public void MoveTo(int position)
        {
            Position = position;
            if (position == 0)
            {
                turn.TrySetResult();
            }
        }

        public void Dispose() => queue.Leave(this);
    }
}
