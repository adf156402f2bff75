import type { BackendKind } from '../backend.js';
import { GIT_PROGRAM } from '../program/index.js';

export const ISOMORPHIC_GIT: BackendKind = GIT_PROGRAM;
