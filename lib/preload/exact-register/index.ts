import { install } from '../register/install.js';

install('exact/');
