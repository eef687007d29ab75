// The API's answers, as docs/openapi.yaml describes them.

/**
 * @typedef {{time: string, line: string, kind: string, port?: string, call?: number, number?: string, detail?: string, node?: string}} AdapterEvent
 * @typedef {{name: string, type: string, role: string, attached: boolean, off_hook: boolean, ringing: boolean,
 *   caller_id: boolean, standard?: string, call?: number, tone?: string, monitored?: boolean}} Port
 * @typedef {{id: number, record_id: string, kind: string, incoming: boolean, number: string, absent?: string, started: string, answered: string | null}} Call
 * @typedef {{stage: string, active: boolean, number: string, attempt: number, rehearsal: boolean, since: string}} Report
 * @typedef {{name: string, number: string, region: string, up: boolean, node?: string, reason?: string, window_until: string | null,
 *   report: Report | null, ports: Port[], calls: Call[]}} Line
 * @typedef {{name: string, state: string, attempts: number, error?: string}} Destination
 * @typedef {{trigger: string, detail?: string, accepted: string, active: boolean, destinations: Destination[]}} Episode
 * @typedef {{line: string, automatic: boolean, episodes: Episode[] | null}} Reporting
 * @typedef {{name: string, up: boolean, leaving?: boolean, lines: number}} ClusterNode
 * @typedef {{node: string, connected: boolean, unowned: number, nodes: ClusterNode[] | null}} Cluster
 * @typedef {{lines: Line[], reporting: Reporting[] | null, cluster?: Cluster}} Status
 */

export {};
