-- The types of @lute/system.

export type CpuInfo = {
	model: string,
	speed: number,
	times: { idle: number, irq: number, nice: number, sys: number, user: number },
}

return {} :: {
	arch: string,
	os: string,
	cpus: () -> { CpuInfo },
	freeMemory: () -> number,
	hostName: () -> string,
	threadCount: () -> number,
	tmpdir: () -> string,
	totalMemory: () -> number,
	uptime: () -> number,
}
